{{ standing_rows(ref('int_new_rows')) }}
