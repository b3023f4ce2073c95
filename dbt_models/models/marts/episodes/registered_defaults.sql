with register as (
    select * from {{ source('raw', 'register_rows') }}
),

rated as (
    select distinct row_id
    from {{ ref('int_default_timeline') }}
    where step = 'default'
)

select
    register.portfolio,
    files.source_file,
    register.source_row,
    register.entity_id,
    register.default_date,
    register.cured_date,
    register.lasts_until_cure,
    case
        when {{ counts_from('register.default_date', 'settings') }} > portfolios.followed_to then 'after_as_of'
        when rated.row_id is null then 'never_rated'
        else 'used'
    end as rule
from register
inner join {{ source('raw', 'rating_files') }} as files on register.file_id = files.file_id
inner join {{ source('raw', 'portfolio_settings') }} as settings on register.portfolio = settings.portfolio
inner join {{ ref('portfolios') }} as portfolios on register.portfolio = portfolios.portfolio
left join rated on register.row_id = rated.row_id
