/** What our SQL and our files mean must not depend on how a server is set up. These hold for our session only. */
export const SESSION_SETTINGS: Readonly<Record<string, string>> = {
  'spark.sql.session.timeZone': 'UTC',
  'spark.sql.timestampType': 'TIMESTAMP_LTZ',
  'spark.sql.datetime.java8API.enabled': 'true',
  'spark.sql.legacy.timeParserPolicy': 'CORRECTED',

  'spark.sql.ansi.enabled': 'true',
  'spark.sql.ansi.doubleQuotedIdentifiers': 'false',
  'spark.sql.ansi.enforceReservedKeywords': 'false',
  'spark.sql.variable.substitute': 'false',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.parser.quotedRegexColumnNames': 'false',
  // A file may have both `id` and `ID`. Our own names are all in lower case.
  'spark.sql.caseSensitive': 'true',
  'spark.sql.orderByOrdinal': 'true',
  'spark.sql.groupByOrdinal': 'true',
  'spark.sql.crossJoin.enabled': 'true',
  'spark.sql.decimalOperations.allowPrecisionLoss': 'true',
  'spark.sql.icu.caseMappings.enabled': 'true',
  // One moves an overflow to other rows, and the other takes -0 for 0.
  'spark.sql.optimizer.excludedRules': ['ReorderAssociativeOperator', 'ConstantPropagation']
    .map((rule) => `org.apache.spark.sql.catalyst.optimizer.${rule}`)
    .join(),
  // The compiler names shared values itself. Spark's search for them takes exponential time in the depth.
  'spark.sql.subexpressionElimination.enabled': 'false',
  // Finding constraints takes exponential time in the number of aliases.
  'spark.sql.constraintPropagation.enabled': 'false',
  // Java only interprets a longer method, such as Spark would make of all a table's checks.
  'spark.sql.codegen.hugeMethodLimit': '8000',
  'spark.sql.analyzer.maxIterations': '1000',

  // Our calendar is Gregorian all the way back, as Parquet's is.
  'spark.sql.parquet.datetimeRebaseModeInRead': 'CORRECTED',
  'spark.sql.parquet.datetimeRebaseModeInWrite': 'CORRECTED',
  'spark.sql.parquet.int96RebaseModeInRead': 'CORRECTED',
  'spark.sql.parquet.int96RebaseModeInWrite': 'CORRECTED',
  'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MICROS',
  'spark.sql.parquet.inferTimestampNTZ.enabled': 'true',
  'spark.sql.parquet.int96TimestampConversion': 'false',
  'spark.sql.parquet.writeLegacyFormat': 'false',
  'spark.sql.parquet.binaryAsString': 'false',
  // A file's statistics and dictionaries tell -0 from 0, and may leave out NaN.
  'spark.sql.parquet.filterPushdown': 'false',
  'spark.sql.parquet.aggregatePushdown': 'false',
  // Only these readers tell a row's file and number.
  'spark.sql.sources.useV1SourceList': 'avro,csv,json,kafka,orc,parquet,text',
  // These would drop rows in silence.
  'spark.sql.files.ignoreCorruptFiles': 'false',
  'spark.sql.files.ignoreMissingFiles': 'false',
  // The planned write may take our sort of a file's rows for its own to replace.
  'spark.sql.optimizer.plannedWrite.enabled': 'false',
  'spark.sql.maxConcurrentOutputFileWriters': '0',
  'spark.sql.legacy.parquet.nanosAsLong': 'true',
  'spark.sql.files.maxRecordsPerFile': '0',
  'spark.sql.sources.partitionOverwriteMode': 'STATIC',
  'spark.sql.execution.arrow.useLargeVarTypes': 'false',
};
