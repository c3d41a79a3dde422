export type ModelEncoding = "binary" | "json" | "mps" | "lp";
/** Only an answer can be CSV. */
export type Encoding = ModelEncoding | "csv";

/** The first of each is the one we send when the caller names none. */
export const MEDIA_TYPES: Record<Encoding, string[]> = {
  json: ["application/json", "application/protobuf+json"],
  binary: ["application/protobuf", "application/x-protobuf", "application/proto", "application/vnd.google.protobuf"],
  mps: ["text/x-mps"],
  lp: ["text/x-lp"],
  csv: ["text/csv"],
};

export const ENCODINGS: ModelEncoding[] = ["json", "binary", "mps", "lp"];

export const encodingOfType = (type: string): ModelEncoding | undefined =>
  ENCODINGS.find((encoding) => MEDIA_TYPES[encoding].includes(type));

export const JSON_AS_PROTOBUF =
  "The body is JSON, but Content-Type says protobuf. Send Content-Type: application/json.";

export const EVENT_STREAM = "text/event-stream";
