// A model in the fragment of a link, which a browser never sends to a server: #model=<gzip, in base64url>&limit=5.

import { base64Decode, base64Encode } from "@bufbuild/protobuf/wire";
import { gunzip } from "../formats/gzip.ts";
import { decodeText } from "../formats/text.ts";
import { Refusal } from "../model/refusal.ts";
import { LARGEST_SHOWN } from "./editor.ts";

/** All that a link holds. It has no place for the key. */
export interface Shared {
  text: string;
  solver: string;
  limit: string;
}

const TOO_LARGE = `larger than ${LARGEST_SHOWN / 1e6} MB, the most that a link may hold.`;

export async function toFragment({ text, ...options }: Shared): Promise<string> {
  const plain = new Blob([text]);
  if (plain.size > LARGEST_SHOWN) throw new Error(`The model is ${TOO_LARGE} Send its file instead.`);
  const packed = await new Response(plain.stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
  const model = base64Encode(new Uint8Array(packed), "url");
  return `#${new URLSearchParams([["model", model], ...Object.entries(options).filter(([, value]) => value !== "")])}`;
}

/** Nothing if the fragment has no model. Expanding stops at the limit, however much the data holds. */
export async function fromFragment(fragment: string): Promise<Shared | undefined> {
  const parts = new URLSearchParams(fragment.slice(1));
  const model = parts.get("model");
  if (model === null) return undefined;
  try {
    const text = decodeText(await gunzip(base64Decode(model), LARGEST_SHOWN));
    const limit = /^[\d.]{1,12}$/.exec(parts.get("limit") ?? "")?.[0] ?? "";
    return { text, solver: parts.get("solver") ?? "", limit };
  } catch (error) {
    throw new Error(
      error instanceof Refusal && error.kind === "too large"
        ? `Its model is ${TOO_LARGE} Ask for the file instead.`
        : "It is cut off or damaged. Mail and chat programs may shorten a long link, so ask for it again, or for the file.",
    );
  }
}
