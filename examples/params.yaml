# yaml-language-server: $schema=../schemas/params.schema.json

# Keys without "load" are yours. A stage reads them with $(name) or ${name}. This file uses the first
# spelling, because `dvc exp run -S` rewrites the second: see docs/dvc.md.
sites: [north, south]
adult_age: 18
results: out
split:
  size: 0.75
  seed: 42

# A function of your own, two of pandas' methods, and a schema.
demo_pipeline:
  load:
    path: data/beds.csv
  transformations:
    - id: fillna
      value: 0
    - id: custom
      import_from: demo.addTotalRow
      label: All
    - id: drop
      columns: [ward]
    - id: transpose
    - id: rename
      columns: { index: day, "0": alder, "1": birch, "2": cedar, "3": total }
  validations:
    - id: validate_schema
      schema:
        import_from: demo.occupancySchema
  write:
    path: $(results)/occupancy.csv

# One DVC stage for each site.
foreach_pipeline:
  foreach: $(sites)
  load:
    path: data/visits/$(item).csv
  transformations:
    - id: filter
      criteria: d => d.age >= $(adult_age)
    - id: custom
      import_from: ages.addAgeBand
  validations:
    - id: not_null
      column: age_band
  write:
    path: $(results)/adults/$(item).csv

# Two inputs, each split by patient, and the halves stacked again.
advanced_pipeline:
  load:
    path: [data/visits/north.csv, data/visits/south.csv]
  transformations:
    - id: split
      include: [north]
      by: id
      id_col: patient
      size: $(split.size)
      seed: $(split.seed)
      left_split_key: north_train
      right_split_key: north_test
    - id: split
      include: [south]
      by: id
      id_col: patient
      size: $(split.size)
      seed: $(split.seed)
      left_split_key: south_train
      right_split_key: south_test
    - { id: combine, include: [.*_train], new_key: train }
    - { id: combine, include: [.*_test], new_key: test }
  validations:
    - { id: no_overlap, include: [train], column: patient, other: test }
  write:
    path: $(results)/split/$(key).csv

# The first weeks are for training, and the last are held out.
timeseries_pipeline:
  load:
    path: data/arrivals.csv
    parse_dates: [day]
  transformations:
    - id: derive
      values:
        forecast_for: d => d.day
    - id: add_date_offset_to_column
      column: forecast_for
      weeks: 1
    - id: split
      by: date_time
      date_time_col: day
      freq: W
      size: 0.8
      left_split_key: past
      right_split_key: holdout
  write:
    path: $(results)/arrivals/$(key).csv

# A chain: join_wards reads what advanced_pipeline wrote, fit_scaler learns from
# the training rows alone, and apply_scaler uses that fit on the test rows.
join_wards:
  load:
    path: ["$(results)/split/*.csv", data/wards.csv]
  transformations:
    - { id: join_left, include: [train, test], other: wards, on: ward }
    - { id: dropna, include: [train, test], subset: [nights] }
  write:
    path: $(results)/joined/$(key).csv
    exclude: [wards]

features: &features
  transformers:
    - { class_name: StandardScaler, columns: [age, nights, beds] }
  remainder: passthrough
  verbose_feature_names_out: false

fit_scaler:
  load:
    path: $(results)/joined/train.csv
  transformations:
    - id: column_transformer_fit_transform
      <<: *features
      dump_to_file: $(results)/scaler.json
  write:
    path: $(results)/scaled/train.csv

apply_scaler:
  load:
    path: $(results)/joined/test.csv
  transformations:
    - id: column_transformer_transform
      <<: *features
      load_from_file: $(results)/scaler.json
  write:
    path: $(results)/scaled/test.csv

# A messy extract of made-up patients. It needs PSEUDONYM_KEY in the environment.
# The checks are the input schema of the last step, so that they see real NHS
# numbers. So does whoever fixes admissions_rejected.csv: share only admissions.csv.
nhs_pipeline:
  load:
    path: data/nhs/admissions.csv
    dayfirst: true
  transformations:
    - id: clean_names
    - { id: normalise_nhs_number, column: nhs_number }
    - { id: normalise_postcode, column: postcode }
    - id: pseudonymise
      columns: [nhs_number]
      key_env: PSEUDONYM_KEY
      input_schema:
        on_failure: quarantine
        columns:
          spell_id: { unique: true, report_duplicates: exclude_first }
          nhs_number:
            checks: { nhs_number: { region: synthetic } }
          postcode:
            nullable: true
            checks: { uk_postcode: { on_failure: warn } }
          sex:
            checks: { not_encoded_missing: { values: [unknown], on_failure: warn } }
          age:
            checks: { in_range: { min_value: 0, max_value: 120 } }
          ward:
            checks: { lookup: { path: data/nhs/ward_codes.csv, lookup_column: code } }
          admitted:
            checks:
              not_in_future: { as_of: "2024-06-30" }
              date_before: { other_column: discharged }
              max_delay: { other_column: recorded, hours: 4, on_failure: warn }
          outcome:
            checks:
              allowed_pairs:
                other_column: destination
                pairs: { discharged: [home, care home], transferred: hospital, died: none }
        checks:
          matches_reference:
            path: data/nhs/audit.csv
            "on": spell_id
            allow_unmatched: true
            on_failure: warn
  write:
    path: $(results)/nhs/$(key).csv
  report:
    html: $(results)/nhs/report.html
    metrics: $(results)/nhs/metrics.json
