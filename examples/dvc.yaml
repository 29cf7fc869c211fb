stages:
  demo_pipeline:
    cmd: stagerun run demo_pipeline
    deps:
      - data/beds.csv
      - src/demo.ts
    params:
      - demo_pipeline
      - results
    outs:
      - ${results}/occupancy.csv
  foreach_pipeline:
    foreach: ${sites}
    do:
      cmd: stagerun run foreach_pipeline --dvc-item
      deps:
        - data/visits/${item}.csv
        - src/ages.ts
        - src/bands.ts
      params:
        - foreach_pipeline
        - adult_age
        - results
      outs:
        - ${results}/adults/${item}.csv
  advanced_pipeline:
    cmd: stagerun run advanced_pipeline
    deps:
      - data/visits/north.csv
      - data/visits/south.csv
    params:
      - advanced_pipeline
      - split.size
      - split.seed
      - results
    outs:
      - ${results}/split/train.csv:
          persist: true
      - ${results}/split/test.csv:
          persist: true
  timeseries_pipeline:
    cmd: stagerun run timeseries_pipeline
    deps:
      - data/arrivals.csv
    params:
      - timeseries_pipeline
      - results
    outs:
      - ${results}/arrivals/past.csv:
          persist: true
      - ${results}/arrivals/holdout.csv:
          persist: true
  join_wards:
    cmd: stagerun run join_wards --matches 2
    deps:
      - ${results}/split/test.csv
      - ${results}/split/train.csv
      - data/wards.csv
    params:
      - join_wards
      - results
    outs:
      - ${results}/joined/test.csv
      - ${results}/joined/train.csv
  fit_scaler:
    cmd: stagerun run fit_scaler
    deps:
      - ${results}/joined/train.csv
    params:
      - fit_scaler
      - results
    outs:
      - ${results}/scaled/train.csv
      - ${results}/scaler.json
  apply_scaler:
    cmd: stagerun run apply_scaler
    deps:
      - ${results}/joined/test.csv
      - ${results}/scaler.json
    params:
      - apply_scaler
      - results
    outs:
      - ${results}/scaled/test.csv
  nhs_pipeline:
    cmd: stagerun run nhs_pipeline
    deps:
      - data/nhs/admissions.csv
      - data/nhs/ward_codes.csv
      - data/nhs/audit.csv
    params:
      - nhs_pipeline
      - results
    outs:
      - ${results}/nhs/admissions.csv
      - ${results}/nhs/admissions_rejected.csv
      - ${results}/nhs/report.html
    metrics:
      - ${results}/nhs/metrics.json: # set by stagerun
          cache: false
