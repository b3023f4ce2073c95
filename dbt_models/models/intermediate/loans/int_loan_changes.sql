with sequenced as (
    select
        *,
        coalesce(lag(month_number) over in_order <> previous_snapshot, true) as arrives,
        coalesce(lead(month_number) over in_order, 0) <> next_snapshot as leaves,
        lag(stage) over in_order as stage_before,
        lag(originated) over in_order as originated_before
    from {{ ref('int_loan_rows') }}
    window in_order as (partition by rater_key, loan_id order by month_number)
),

changed as (
    select
        *,
        case
            when arrives then 'arrival'
            when stage <> stage_before then 'stage'
            when not coalesce(originated = originated_before, originated is null and originated_before is null)
                then 'originated'
        end as change_here
    from sequenced
),

doubled as (
    select
        *,
        {{ each_step('case when change_here is null then 2 else 1 end', 'case when leaves then 2 else 1 end', 1) }}
            as part
    from changed
    where change_here is not null or leaves
)

select
    raters.portfolio,
    raters.rater,
    doubled.loan_id,
    doubled.entity_id,
    case when doubled.part = 1 then doubled.month_number else doubled.next_snapshot end as month_number,
    case when doubled.part = 1 then doubled.change_here else 'exit' end as change,
    doubled.month_number as seen_month,
    doubled.previous_snapshot,
    case when doubled.part = 1 then doubled.stage end as stage,
    doubled.originated,
    doubled.amount,
    numbers.segment_number,
    files.source_file,
    doubled.source_row
from doubled
inner join {{ ref('int_raters') }} as raters on doubled.rater_key = raters.rater_key
inner join {{ source('raw', 'rating_files') }} as files on doubled.file_id = files.file_id
left join {{ ref('int_segment_numbers') }} as numbers on doubled.segment_set = numbers.segment_set
