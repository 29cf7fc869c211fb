clean: &clean
  load: { path: ../data/visits.csv }
  transformations:
    - &fill { id: fillna, value: { age: 0 } }
    - &filter { id: filter, criteria: d => d.cost > 100 }
    - &derive { id: derive, values: { cost_with_vat: d => d.cost * 1.2 } }
    - &offset { id: add_date_offset_to_column, column: date, months: 1 }
    - &split {
        id: split,
        by: id,
        id_col: id,
        size: 0.8,
        seed: 42,
        left_split_key: train,
        right_split_key: test,
      }
  validations: &checks
    - id: validate_schema
      schema:
        columns:
          id: { dtype: int64, checks: { greater_than: 0 } }
          postcode: { dtype: str, checks: { str_matches: "^[A-Z]{1,2}[0-9]{1,2} [0-9][A-Z]{2}$" } }
          date: { dtype: date, checks: { greater_than_or_equal_to: "2020-01-01" } }
          ward: { dtype: str, checks: { isin: [A, B, C, D, E, F] } }
          age: { dtype: int64, checks: { in_range: { min_value: 0, max_value: 120 } } }
          cost: { dtype: float64, checks: { greater_than: 0, less_than: 10000 } }
          cost_with_vat: { dtype: float64, checks: { greater_than: 0 } }
          note: { dtype: str, checks: { str_length: { min_value: 1, max_value: 200 } } }
    - { id: nhs_number, column: nhs_number }
  write: { path: "out/clean/${key}.csv" }

clean-in-1GB:
  <<: *clean
  memory_limit: 1GB
  write: { path: "out/clean-in-1GB/${key}.csv" }

custom:
  load: { path: ../data/visits.csv }
  transformations:
    - *fill
    - *filter
    - *derive
    - { id: custom, import_from: steps.addPriority }
    - *offset
    - *split
  validations: *checks
  write: { path: "out/custom/${key}.csv" }

aggregate:
  load:
    path: ../data/lineitem.csv
    schema:
      columns:
        l_quantity: { dtype: int64, checks: { in_range: { min_value: 1, max_value: 50 } } }
        l_extendedprice: { dtype: float64, checks: { greater_than: 0 } }
        l_discount: { dtype: float64, checks: { in_range: { min_value: 0, max_value: 0.1 } } }
        l_tax: { dtype: float64, checks: { in_range: { min_value: 0, max_value: 0.08 } } }
        l_returnflag: { dtype: str, checks: { isin: [A, N, R] } }
        l_linestatus: { dtype: str, checks: { isin: [F, O] } }
        l_shipdate: { dtype: date }
  transformations:
    - { id: filter, criteria: 'd => d.l_shipdate <= "1998-09-02"' }
    - { id: groupby, keys: [l_returnflag, l_linestatus] }
    - id: rollup
      values:
        sum_qty: d => op.sum(d.l_quantity)
        sum_base_price: d => op.sum(d.l_extendedprice)
        sum_disc_price: d => op.sum(d.l_extendedprice * (1 - d.l_discount))
        sum_charge: d => op.sum(d.l_extendedprice * (1 - d.l_discount) * (1 + d.l_tax))
        avg_qty: d => op.mean(d.l_quantity)
        avg_price: d => op.mean(d.l_extendedprice)
        avg_disc: d => op.mean(d.l_discount)
        count_order: d => op.count()
    - { id: orderby, keys: [l_returnflag, l_linestatus] }
  validations:
    - id: validate_schema
      schema:
        columns:
          sum_qty: { dtype: int64, checks: { greater_than: 0 } }
          count_order: { dtype: int64, checks: { greater_than: 0 } }
  write: { path: out/aggregate/q1.csv }

join: &join
  load: { path: [../data/sales.parquet, ../data/products.parquet] }
  transformations:
    - { id: join_left, include: [sales], other: products, on: product_id }
  validations:
    - { id: foreign_key, include: [sales], column: product_id, other: products, other_column: product_id }
  write: { path: out/join/sales.parquet, include: [sales] }

clean-parquet:
  <<: *clean
  load: { path: ../visits.parquet }
  write: { path: "out/clean-parquet/${key}", partition_cols: [] }

join-parquet:
  <<: *join
  write: { path: out/join-parquet/sales, partition_cols: [], include: [sales] }
