# yaml-language-server: $schema=schemas/params.schema.json
#
# Try it:  stagerun run visits --params params.example.yaml
# Copy it to params.yaml to start a pipeline of your own. docs/stages.md describes every key.

# Settings for all stages.
stagerun:
  # How dvc.yaml calls stagerun. Write `npx stagerun` if it is installed in the project.
  command: stagerun

# Top-level keys without "load" are yours. A stage reads them with ${…}, and DVC watches them.
# $(…) means the same. Use that spelling if you run experiments with `dvc exp run -S`.
data: examples/data
results: examples/out/example
adult_age: 18
split:
  size: 0.8
  seed: 42

# A top-level mapping with "load" is a stage.
visits:
  description: Adult visits, split by patient into training and test rows.

  load:
    # A file, a glob or a list, relative to this file. The extension tells the format.
    # Each file is a table, whose key is the file's stem: here "north" and "south".
    path: ${data}/visits/*.csv
    parse_dates: [admitted]

  # Steps run in order, on each table. `stagerun steps` lists them.
  transformations:
    - id: combine
      new_key: visits
      source_column: site
    - id: fillna
      value: {nights: 0}
    - id: filter
      criteria: d => d.age >= ${adult_age}
    - id: derive
      values:
        # An expression with ": " in it needs quotes.
        stay: 'd => d.nights > 0 ? "overnight" : "day case"'
    - id: split
      by: id
      id_col: patient
      size: ${split.size}
      seed: ${split.seed}
      left_split_key: train
      right_split_key: test

  # All validations run. If one fails, no data is written and the exit code is 1.
  validations:
    - id: in_range
      column: age
      min_value: ${adult_age}
      max_value: 120
    - id: no_overlap
      # "include" and "exclude" choose the tables that a step applies to.
      include: [train]
      column: patient
      other: test

  write:
    # ${key} is the key of each table.
    path: ${results}/${key}.csv

# "foreach" runs a stage once for each item.
site_costs:
  foreach: [north, south]
  load:
    path: ${data}/visits/${item}.csv
  transformations:
    - {id: groupby, keys: [ward]}
    - {id: rollup, values: {cost: "d => op.sum(d.cost)"}}
    - {id: orderby, keys: [{desc: cost}]}
  write:
    path: ${results}/costs/${item}.csv
