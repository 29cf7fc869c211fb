# yaml-language-server: $schema=../schemas/params.test.schema.json

demo_pipeline:
  - name: a gap counts as no beds, and each day gets a total
    given:
      beds:
        - { ward: Alder, monday: 1, tuesday: null }
        - { ward: Birch, monday: 2, tuesday: 5 }
        - { ward: Cedar, monday: 4, tuesday: 6 }
    expect:
      beds:
        - { day: monday, alder: 1, total: 7 }
        - { day: tuesday, alder: 0, total: 11 }
    ordered: true
  - name: a fourth ward stops the stage
    given:
      beds:
        - { ward: Alder, monday: 1 }
        - { ward: Birch, monday: 2 }
        - { ward: Cedar, monday: 3 }
        - { ward: Elm, monday: 4 }
    expect_failure: strict

foreach_pipeline:
  - name: children are left out, and adults get a band
    given:
      north: &ages [{ age: 17 }, { age: 18 }, { age: 40 }]
    expect:
      north: [{ age: 18, age_band: 0 to 19 }, { age: 40, age_band: 40 to 59 }]
  - name: the age of an adult is a parameter
    item: south
    params: { adult_age: 21 }
    given: { south: *ages }
    expect: { south: [{ age: 40 }] }

advanced_pipeline:
  - name: a patient in both sets stops the stage
    # B is the last patient of one site and the first of the other, so the two splits part B's visits.
    params: { split: { size: 0.5 } }
    given:
      north: [{ patient: A }, { patient: B }]
      south: [{ patient: B }, { patient: C }]
    expect_failure: no_overlap

timeseries_pipeline:
  - name: the last week is held out
    given:
      arrivals:
        - { day: 2024-01-01 }
        - { day: 2024-01-08 }
        - { day: 2024-01-15 }
        - { day: 2024-01-22 }
        - { day: 2024-01-29 }
    expect:
      holdout: [{ day: 2024-01-29, forecast_for: 2024-02-05 }]

join_wards:
  - name: a visit keeps its row in an unknown ward, and loses it with no nights
    given:
      train: [{ ward: Alder, nights: 2 }, { ward: Elm, nights: 1 }]
      test: [{ ward: Alder, nights: null }, { ward: Alder, nights: 3 }]
      wards: [{ ward: Alder, beds: 24 }]
    expect:
      train: [{ ward: Alder, beds: 24 }, { ward: Elm, beds: null }]
      test: [{ nights: 3, beds: 24 }]

fit_scaler:
  - name: each column gets a mean of 0 and a deviation of 1
    given:
      train: [{ age: 20, nights: 1, beds: 10 }, { age: 40, nights: 3, beds: 30 }]
    expect:
      train: [{ age: -1, nights: -1, beds: -1 }, { age: 1, nights: 1, beds: 1 }]

apply_scaler:
  - name: the test rows are scaled by the fit, and not by their own mean
    # A fit of the rows in the test above.
    files: { out/scaler.json: fixtures/scaler.json }
    given:
      test: [{ age: 33, nights: 2, beds: 40 }]
    expect:
      test: [{ age: 0.3, nights: 0, beds: 2 }]
    tolerance: 1e-9

nhs_pipeline:
  - name: a wrong check digit and an impossible age are quarantined
    env: { PSEUDONYM_KEY: only-for-this-test }
    given: { admissions: fixtures/admissions.csv }
    expect:
      admissions: [{ spell_id: S1001, postcode: ZZ25 4DU }]
      admissions_rejected: [{ spell_id: S2 }, { spell_id: S3 }]
