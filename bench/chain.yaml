SITE_clean:
  load: { path: SITE.csv }
  transformations:
    - { id: fillna, value: { age: 0 } }
    - { id: filter, criteria: d => d.cost > 100 }
    - { id: derive, values: { cost_with_vat: d => d.cost * 1.2 } }
  validations:
    - { id: nhs_number, column: nhs_number }
    - id: validate_schema
      schema:
        columns:
          ward: { dtype: str, checks: { isin: [A, B, C, D, E, F] } }
          cost: { dtype: float64, checks: { greater_than: 0 } }
  write: { path: out/SITE/clean.csv }

SITE_split:
  load: { path: out/SITE/clean.csv }
  transformations:
    - { id: split, by: id, id_col: id, size: 0.8, seed: 42, left_split_key: train, right_split_key: test }
  write: { path: "out/SITE/split/$(key).csv" }

SITE_adults:
  load: { path: out/SITE/split/train.csv }
  transformations:
    - { id: filter, criteria: d => d.age >= 18 }
    - { id: drop, columns: [note, postcode] }
  validations:
    - { id: not_null, column: ward }
  write: { path: out/SITE/adults.csv }

SITE_by_ward:
  load: { path: out/SITE/adults.csv }
  transformations:
    - { id: groupby, keys: [ward] }
    - { id: rollup, values: { visits: d => op.count(), total: d => op.sum(d.cost_with_vat) } }
  write: { path: out/SITE/by_ward.csv }

SITE_ranking:
  load: { path: out/SITE/by_ward.csv }
  transformations:
    - { id: sort_values, by: total, ascending: false }
    - { id: rename, columns: { total: cost } }
  write: { path: out/SITE/ranking.csv }
