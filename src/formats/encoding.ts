export type Encoding = "binary" | "json" | "mps" | "lp";

/** The first of each is the one we send when the caller names none. */
export const MEDIA_TYPES: Record<Encoding, string[]> = {
  json: ["application/json", "application/protobuf+json"],
  binary: ["application/protobuf", "application/x-protobuf", "application/proto", "application/vnd.google.protobuf"],
  mps: ["text/x-mps"],
  lp: ["text/x-lp"],
};

export const ENCODINGS = Object.keys(MEDIA_TYPES) as Encoding[];

export const encodingOfType = (type: string): Encoding | undefined =>
  ENCODINGS.find((encoding) => MEDIA_TYPES[encoding].includes(type));

export const EVENT_STREAM = "text/event-stream";
