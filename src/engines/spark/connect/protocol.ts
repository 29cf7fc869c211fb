// The part of Spark Connect that we use. Only the numbers and types of fields reach the wire, so a message that wraps
// one field is declared once for all its uses.
import protobuf from 'protobufjs';

const DECLARATION = `
syntax = "proto3";
message Empty {}
message Text { string text = 1; }
message Flag { bool is_set = 1; }

message Expression { Text sql = 4; }
message Relation {
  message Common { int64 plan_id = 2; }
  message Files { string format = 1; optional string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
  message Read { Files files = 2; }
  message Project { Relation input = 1; repeated Expression expressions = 3; }
  message Local { bytes data = 1; }
  message Observe { Relation input = 1; string name = 2; repeated Expression metrics = 3; }
  Common common = 1; Read read = 2; Project project = 3; Text sql = 10; Local local = 11; Observe observe = 29;
}
message Command {
  message Write {
    Relation input = 1; string format = 2; string path = 3; int32 mode = 5; repeated string partition_by = 7;
    map<string, string> options = 9;
  }
  message CreateView { Relation input = 1; string name = 2; }
  Write write = 2; CreateView create_view = 3;
}
message Plan { Relation root = 1; Command command = 2; }

message ExecutePlan {
  message Option { Flag reattachable = 1; }
  string session = 1; Text user = 2; Plan plan = 3; string client = 4; repeated Option options = 5; string operation = 6;
  optional string server_session = 8;
}
message ReattachExecute {
  string session = 1; Text user = 2; string operation = 3; optional string last_response = 5;
  optional string server_session = 6;
}
message ReleaseExecute { string session = 1; Text user = 2; string operation = 3; Empty all = 5; }
message Interrupt { string session = 1; Text user = 2; int32 type = 4; optional string operation = 6; }
message ReleaseSession { string session = 1; Text user = 2; }
message Config {
  message Pair { string key = 1; optional string value = 2; }
  message Pairs { repeated Pair pairs = 1; }
  message Operation { Pairs set = 1; Pairs get_with_default = 3; }
  string session = 1; Text user = 2; Operation action = 3; optional string server_session = 8;
}
message AnalyzePlan {
  message About { Plan plan = 1; }
  string session = 1; Text user = 2; About input_files = 9; Empty version = 10;
}

message AnalyzeResponse {
  message Files { repeated string uris = 1; }
  Files input_files = 7; Text version = 10;
}
message ConfigResponse { string server_session = 4; }
message ExecuteResponse {
  message Batch { int64 row_count = 1; bytes data = 2; optional int64 start_offset = 3; }
  message Literal { optional int64 long = 7; }
  message Observed { string name = 1; repeated Literal values = 2; }
  Batch batch = 2; repeated Observed observed = 6; string id = 13; Empty complete = 14;
}`;

interface Expression {
  readonly sql: { readonly text: string };
}

export interface Files {
  readonly format: string;
  /** As in CREATE TABLE. */
  readonly schema?: string;
  readonly options?: Readonly<Record<string, string>>;
  readonly paths: readonly string[];
}

/** Rows, as the server is asked for them. */
export interface Rows {
  readonly common?: { readonly planId: number };
  readonly read?: { readonly files: Files };
  readonly project?: { readonly input: Rows; readonly expressions: readonly Expression[] };
  readonly sql?: { readonly text: string };
  /** An Arrow stream with one record batch. */
  readonly local?: { readonly data: Uint8Array };
  readonly observe?: { readonly input: Rows; readonly name: string; readonly metrics: readonly Expression[] };
}

export interface Destination {
  readonly format: string;
  readonly path: string;
  readonly partitionBy?: readonly string[];
  readonly options?: Readonly<Record<string, string>>;
}

export interface Plan {
  readonly root?: Rows;
  readonly command?: {
    readonly write?: Destination & { readonly input: Rows; readonly mode: number };
    readonly createView?: { readonly input: Rows; readonly name: string };
  };
}

export interface Response {
  readonly id?: string;
  /** An Arrow stream. */
  readonly batch?: { readonly rowCount?: number; readonly data: Uint8Array; readonly startOffset?: number };
  readonly observed?: readonly { readonly values?: readonly { readonly long?: number }[] }[];
  /** Set in the last response of an operation. */
  readonly complete?: object;
  readonly serverSession?: string;
  readonly inputFiles?: { readonly uris?: readonly string[] };
  readonly version?: { readonly text?: string };
}

export const OVERWRITE = 2;
export const INTERRUPT_ALL = 1;
export const INTERRUPT_OPERATION = 3;

/** Each method takes the message of its own name. */
export const RESPONSES = {
  ExecutePlan: 'ExecuteResponse',
  ReattachExecute: 'ExecuteResponse',
  ReleaseExecute: 'Empty',
  Interrupt: 'Empty',
  ReleaseSession: 'Empty',
  Config: 'ConfigResponse',
  AnalyzePlan: 'AnalyzeResponse',
};

export type Method = keyof typeof RESPONSES;

export const { root: messages } = protobuf.parse(DECLARATION);

/** What grpc-js needs to call a method: its path, and how to encode and decode. */
export function methodOf(method: Method) {
  const [request, response] = [messages.lookupType(method), messages.lookupType(RESPONSES[method])];
  return [
    `/spark.connect.SparkConnectService/${method}`,
    (value: object): Buffer => {
      const { buffer, byteOffset, length } = request.encode(value).finish();
      return Buffer.from(buffer, byteOffset, length);
    },
    (bytes: Buffer): Response => response.toObject(response.decode(bytes), { longs: Number }),
  ] as const;
}

export function expressions(sql: readonly string[]): Expression[] {
  return sql.map((text) => ({ sql: { text } }));
}
