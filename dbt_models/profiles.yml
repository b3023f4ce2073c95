# NOTCHWORK_DBT_FOLDER names the .work/bench of an output folder. By default it is that of the demo.
notchwork:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      # dbt-duckdb reads `path` as a URL, which a # or a ? in a folder's name would cut short.
      path: ":memory:"
      database: build
      attach:
        - path: "{{ env_var('NOTCHWORK_DBT_FOLDER', '../demo/output/.work/bench') }}/build.duckdb"
          alias: build
        - path: "{{ env_var('NOTCHWORK_DBT_FOLDER', '../demo/output/.work/bench') }}/scratch.duckdb"
          alias: scratch
        - path: "{{ env_var('NOTCHWORK_DBT_FOLDER', '../demo/output/.work/bench') }}/published.duckdb"
          alias: published
          # DuckDB 2 writes files that 1.x clients, and so most BI drivers, cannot open unless told not to.
          options: { storage_version: v1.0.0 }
      threads: 2
      config_options:
        autoinstall_known_extensions: false
        temp_directory: "{{ env_var('NOTCHWORK_DBT_FOLDER', '../demo/output/.work/bench') }}/spilled"
        preserve_insertion_order: false
        # Each join streams its left side past its right one, so the long relation comes first. Under several views,
        # DuckDB would take millions of rows for a few thousand, and hold those in memory.
        disabled_optimizers: join_order,build_side_probe_side
        # A night that is cut off starts its working files anew.
        fsync_mode: none
        # The long tables are all whole numbers and dates, and trying other methods on them costs time.
        force_compression: bitpacking
        disabled_compression_methods: alprd
        memory_limit: "{{ env_var('NOTCHWORK_DBT_MEMORY_LIMIT', '80%') }}"
    # For compiling the models without a built workspace, as the linter does.
    memory:
      type: duckdb
      path: ":memory:"
      attach:
        - { path: ":memory:", alias: scratch }
        - { path: ":memory:", alias: published }
    # It joins the session that Notchwork has started, so the host is never used.
    spark:
      type: spark
      method: session
      host: localhost
      schema: "{{ env_var('NOTCHWORK_DBT_SCHEMA', 'notchwork_work') }}"
      threads: 4
