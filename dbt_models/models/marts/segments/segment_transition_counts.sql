{{ count_transitions(ref('int_segment_outcomes'), ref('grades'), ['portfolio', 'rater', 'segment_type', 'segment']) }}
