# dvc-stage 1.1 writes the index whatever `write` says, so each table ends with its first column as the index.
demo_pipeline:
  load: { path: beds.csv, format: csv }
  transformations:
    - { id: fillna, value: 0 }
    - { id: custom, import_from: demo.add_total_row, label: All }
    - { id: drop, columns: [ward] }
    - { id: astype, dtype: int64 }
    - { id: transpose }
    - { id: set_axis, labels: [alder, birch, cedar, total], axis: columns }
    - { id: rename_axis, index: day }
  validations:
    - { id: validate_pandera_schema, schema: { import_from: demo.occupancy_schema } }
  write: { path: out/small/occupancy.csv, format: csv }

clean:
  load: &visits { path: ../data/visits.csv, format: csv, parse_dates: [date], date_format: ISO8601 }
  transformations:
    - &fill { id: fillna, value: { age: 0 } }
    - &integers { id: astype, dtype: { age: int64 } }
    - &filter { id: query, expr: cost > 100 }
    - &derive { id: eval, expr: cost_with_vat = cost * 1.2 }
    - &offset { id: add_date_offset_to_column, column: date, months: 1 }
    - &index { id: set_index, keys: id }
    - &split { id: split, by: id, size: 0.8, seed: 42, left_split_key: train, right_split_key: test }
  validations: &checks
    - { id: validate_pandera_schema, schema: { import_from: steps.visits_schema } }
  write: { path: "out/clean/${key}.csv", format: csv }

custom:
  load: *visits
  transformations:
    - *fill
    - *integers
    - *filter
    - *derive
    - { id: custom, import_from: steps.add_priority }
    - *offset
    - *index
    - *split
  validations: *checks
  write: { path: "out/custom/${key}.csv", format: csv }

aggregate:
  load:
    path: ../data/lineitem.csv
    format: csv
    usecols: [l_quantity, l_extendedprice, l_discount, l_tax, l_returnflag, l_linestatus, l_shipdate]
    parse_dates: [l_shipdate]
    date_format: ISO8601
  transformations:
    - { id: custom, import_from: steps.pricing_summary }
  validations:
    - { id: validate_pandera_schema, schema: { import_from: steps.summary_schema } }
  write: { path: out/aggregate/q1.csv, format: csv }

join:
  load: { path: ../data/sales.parquet, format: parquet, dtype_backend: pyarrow }
  transformations:
    - { id: custom, import_from: joining.join_products, products: ../data/products.parquet }
  write: { path: out/join/sales.parquet, format: parquet }
