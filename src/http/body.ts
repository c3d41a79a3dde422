// Reads a request's body within the limits.

import { gunzip, isGzip, tooLarge } from "../formats/gzip.ts";
import { concatBytes } from "../formats/text.ts";
import { Refusal, unreadable } from "../model/refusal.ts";
import { quote } from "../model/wording.ts";
import { FREE_BYTES, type Lease, STALL_MILLISECONDS } from "../service/shares.ts";

/** A refused body is read on, and dropped, for this many bytes: a caller that is still sending would miss the answer. */
const DRAIN_BYTES = 32 << 20;
const DRAIN_MILLISECONDS = 1000;

function within<T>(milliseconds: number, promise: Promise<T>): Promise<T> {
  let timer: ReturnType<typeof setTimeout>;
  const stalled = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(new Refusal("stalled", "The upload stalled. Send the request again.")),
      milliseconds,
    );
  });
  return Promise.race([promise, stalled]).finally(() => clearTimeout(timer));
}

export class Upload {
  /** The first bytes of the expanded body, by which even a refusal can answer in the caller's encoding. */
  head: Uint8Array | undefined;
  bytes = 0;
  private readonly request: Request;
  private reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  private ended = false;

  constructor(request: Request) {
    this.request = request;
  }

  private async next(patience: number | undefined): Promise<Uint8Array | undefined> {
    this.reader ??= this.request.body?.getReader();
    const reading = this.reader?.read();
    const next = await (reading && patience ? within(patience, reading) : reading);
    this.ended = !next?.value;
    this.bytes += next?.value?.length ?? 0;
    if (next?.value?.length && this.bytes === next.value.length && !isGzip(next.value)) this.head = next.value;
    return next?.value;
  }

  private async raw(limit: number, lease: Lease): Promise<Uint8Array> {
    const declared = Number(this.request.headers.get("content-length"));
    if (declared > limit) throw tooLarge(limit);
    lease.hold(declared);
    const pieces: Uint8Array[] = [];
    for (;;) {
      const piece = await this.next(Math.max(declared, this.bytes) > FREE_BYTES ? STALL_MILLISECONDS : undefined);
      if (!piece) return concatBytes(pieces);
      if (this.bytes > limit) throw tooLarge(limit);
      lease.hold(this.bytes);
      pieces.push(piece);
    }
  }

  async read(limit: number, lease: Lease): Promise<Uint8Array> {
    const coding = this.request.headers.get("content-encoding")?.trim().toLowerCase() || "identity";
    if (!["identity", "gzip", "x-gzip"].includes(coding))
      throw new Refusal(
        "unsupported type",
        `The Content-Encoding ${quote(coding)} is not read here. Use gzip, or none.`,
      );
    let body = await this.raw(limit, lease).catch((error) => {
      throw error instanceof Refusal ? error : unreadable("The upload broke off. Send the request again.");
    });
    if (coding !== "identity" && !isGzip(body))
      throw unreadable(
        "Content-Encoding says gzip, but the body is not gzip data. Compress it, or leave the header out.",
      );
    // A .gz file may be gzipped again on its way.
    for (let layer = 0; layer < 2 && isGzip(body); layer++) {
      this.head = undefined;
      const held = body.length;
      body = await gunzip(body, limit, (piece, total) => {
        this.head ??= piece;
        lease.hold(held + total);
      });
    }
    this.head = body;
    lease.renew();
    return body;
  }

  async drain(): Promise<void> {
    const [end, until] = [this.bytes + DRAIN_BYTES, Date.now() + DRAIN_MILLISECONDS];
    try {
      while (!this.ended && this.bytes < end && Date.now() < until) await this.next(DRAIN_MILLISECONDS / 4);
    } catch {
      // The refusal stands, whatever became of the rest.
    }
  }
}
