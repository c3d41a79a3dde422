// Small files as other programs write them, with their answers.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const folder = new URL("../files/", import.meta.url);
export const FILES = JSON.parse(readFileSync(new URL("expected.json", folder), "utf8")).map((one) => ({
  ...one,
  path: fileURLToPath(new URL(one.file, folder)),
}));

export function assertFile({ file, expect }, answer) {
  const fits = ({ status, objectiveValue, statusStrMentions = [] }) =>
    answer.status === status &&
    (objectiveValue === undefined || Math.abs(answer.objectiveValue - objectiveValue) < 1e-5) &&
    statusStrMentions.every((word) => answer.statusStr.toLowerCase().includes(word.toLowerCase()));
  assert.ok((expect.oneOf ?? [expect]).some(fits), `${file}: ${JSON.stringify(answer)}`);
}
