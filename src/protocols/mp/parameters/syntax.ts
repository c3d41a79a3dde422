// Splits `solver_specific_parameters` into keys and values. One grammar covers "key = value",
// "key value" and protobuf's text format, whose nested messages become dotted keys.
import { DECIMAL_COMMA } from "../../../formats/text.ts";
import { quote } from "../../../model/wording.ts";

const MAX_LENGTH = 16_384;

export interface Entry {
  key: string;
  value: string;
  /** Where it stands in the text. */
  span: [number, number];
}

/** White space and comments. Each character can match one way only, so that a miss is quick. */
const SPACE = String.raw`(?:\s|#[^\r\n]*(?![^\r\n]))*`;
const KEY = String.raw`([A-Za-z_][\w/.-]*)`;
const VALUE = String.raw`((?:"[^"]*"|'[^']*')+|\[[^\]]*\]|(?:-\s+)?[^\s,;#{}<>=:]+(?=[\s,;#}>]|$))`;
/** After a colon the value may stand on a later line, as in protobuf. Otherwise a missing value would take the next key. */
const BEFORE_VALUE = String.raw`(?:${SPACE}:${SPACE}|[ \t]*=[ \t]*|[ \t]+)`;
const PATTERN = String.raw`[\s,;]+|#[^\r\n]*|([}>])|${KEY}${SPACE}(?:[=:]${SPACE})?([{<])|${KEY}${BEFORE_VALUE}${VALUE}`;

export function parseEntries(text: string): { entries: Entry[]; fault: string | undefined } {
  const entries: Entry[] = [];
  if (text.length > MAX_LENGTH) return { entries, fault: `the text is longer than ${MAX_LENGTH} characters` };
  const pattern = new RegExp(PATTERN, "y");
  const scope: string[] = [];
  while (pattern.lastIndex < text.length) {
    const at = pattern.lastIndex;
    const found = pattern.exec(text);
    if (!found || (found[1] && scope.length === 0)) {
      const advice = /\d,\d/.test(text.slice(Math.max(0, at - 2), at + 1))
        ? ` ${DECIMAL_COMMA.slice(0, -1)}`
        : " Write each as name = value";
      return { entries, fault: `${quote(text.slice(at).split(/[\r\n]/)[0])} can't be read.${advice}` };
    }
    if (found[1]) scope.pop();
    else if (found[3]) scope.push(found[2]);
    else if (found[4])
      entries.push({
        key: [...scope, found[4]].join("."),
        value: found[5].replace(/^(["'])(.*)\1$/s, "$2").replace(/^-\s+/, "-"),
        span: [at, pattern.lastIndex],
      });
  }
  return { entries, fault: scope.length > 0 ? `the braces of ${quote(scope.join("."))} are not closed` : undefined };
}
