import { Refusal, unreadable } from "../model/refusal.ts";
import { concatBytes } from "./text.ts";

/** Gzip expands a thousandfold at most, and some runtimes expand all that they are given at once. */
const SLICE_BYTES = 4096;

/** These bound the work on a file of several members. bgzip makes one for every 64 KiB. */
const MOST_MEMBERS = 2048;
const MOST_MISSES = 8;

type Seen = (piece: Uint8Array, total: number) => void;

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

export const tooLarge = (limit: number) =>
  new Refusal(
    "too large",
    `The body is larger than ${limit} bytes, the limit here (MAX_BODY_BYTES); gzip counts as expanded. Binary protobuf without names is the smallest form, and the Node host takes larger models.`,
  );

const damaged = () =>
  unreadable(
    "The gzip data is cut off or damaged. Send the whole file unchanged (with curl, --data-binary and not -d).",
  );

/** The pieces that `bytes` expand to, or nothing if they aren't whole. `seen` may throw a refusal, to stop. */
async function expand(bytes: Uint8Array, seen: Seen): Promise<Uint8Array[] | undefined> {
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
      seen(next.value, total);
      pieces.push(next.value);
    }
    return pieces;
  } catch (error) {
    stopped = true;
    reader.cancel().catch(() => {});
    if (error instanceof Refusal) throw error;
    return undefined;
  }
}

/** Where a member might end: before what looks like a header, before padding of zeros, and at the end. */
function* possibleEnds(bytes: Uint8Array, unpadded: number): Generator<number> {
  for (let at = bytes.indexOf(0x1f, 1); at > 0; at = bytes.indexOf(0x1f, at + 1))
    if (bytes[at + 1] === 0x8b && bytes[at + 2] === 8 && bytes[at + 3] < 0x20) yield at;
  // A member ends in its length, of which up to three bytes are zeros too.
  for (let at = unpadded; at < Math.min(unpadded + 4, bytes.length); at++) yield at;
  yield bytes.length;
}

/** Expands a gzip file of one member or several. `seen` is told of each piece and the total so far. */
export async function gunzip(bytes: Uint8Array, limit: number, seen: Seen = () => {}): Promise<Uint8Array> {
  let done = 0;
  const counted: Seen = (piece, total) => {
    seen(piece, Math.min(done + total, limit));
    if (done + total > limit) throw tooLarge(limit);
  };
  const whole = await expand(bytes, counted);
  if (whole) return concatBytes(whole);

  // A web stream takes one member only, and doesn't say where that ended. A wrong guess fails the checksum.
  let unpadded = bytes.length;
  while (bytes[unpadded - 1] === 0) unpadded--;
  const members: Uint8Array[][] = [];
  let [start, misses] = [0, 0];
  for (const end of possibleEnds(bytes, unpadded)) {
    const pieces = await expand(bytes.subarray(start, end), counted);
    if (!pieces && ++misses > MOST_MISSES) break;
    if (!pieces) continue;
    if (members.push(pieces) > MOST_MEMBERS)
      throw unreadable(`The gzip data has more than ${MOST_MEMBERS} members. Expand it, and compress it as one.`);
    for (const piece of pieces) done += piece.length;
    start = end;
    if (start >= unpadded) return concatBytes(members.flat());
  }
  throw damaged();
}
