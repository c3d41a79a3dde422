import { concatBytes } from "../formats/text.ts";
import { Refusal, unreadable } from "../model/refusal.ts";

/** Gzip expands a thousandfold at most, and some runtimes expand all that they are given at once. */
const SLICE_BYTES = 4096;

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

export const tooLarge = (limit: number) =>
  new Refusal(
    "too large",
    `The body is larger than ${limit} bytes, the limit here (MAX_BODY_BYTES); gzip counts as expanded. Binary protobuf without names is the smallest form, and the Node host takes larger models.`,
  );

/** `seen` is told of each piece and the total so far. */
export async function gunzip(
  bytes: Uint8Array,
  limit: number,
  seen: (piece: Uint8Array, total: number) => void = () => {},
): Promise<Uint8Array> {
  const { readable, writable } = new DecompressionStream("gzip");
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  let stopped = false;
  const feed = async () => {
    for (let at = 0; at < bytes.length && !stopped; at += SLICE_BYTES)
      await writer.write(bytes.slice(at, at + SLICE_BYTES));
    await writer.close();
  };
  // Whatever fails the writer fails the reader too.
  feed().catch(() => {});
  const pieces: Uint8Array[] = [];
  let total = 0;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      total += next.value.length;
      seen(next.value, Math.min(total, limit));
      if (total > limit) throw tooLarge(limit);
      pieces.push(next.value);
    }
    return concatBytes(pieces);
  } catch (error) {
    stopped = true;
    reader.cancel().catch(() => {});
    throw error instanceof Refusal
      ? error
      : unreadable(
          "The gzip data is cut off or damaged. Send the whole file unchanged (with curl, --data-binary and not -d).",
        );
  }
}
