// RHS, RANGES and BOUNDS may each hold several named sets, of which the first counts.

import { quote } from "../../model/wording.ts";
import { FileFault, type FileModel } from "../file-model.ts";

export class Sets {
  private readonly section: string;
  private first: string | undefined;
  private current: string | undefined;
  private readonly inFirst = new Set<string>();
  /** For each later set, whether it gives something again that the first gave. */
  private readonly later = new Map<string, boolean>();

  constructor(section: string) {
    this.section = section;
  }

  /** Whether an entry counts. One without a set's name belongs to the set before it. */
  counts(set: string | undefined, subject: string): boolean {
    this.current = set ?? this.current;
    this.first ??= this.current;
    if (this.current === this.first) return this.inFirst.add(subject) !== undefined;
    const name = this.current ?? "";
    this.later.set(name, this.later.get(name) || this.inFirst.has(subject));
    return false;
  }

  /** A later set that repeats nothing may be an alternative, or the same set under a careless name. */
  finish(model: FileModel): void {
    const [doubtful] = [...this.later].find(([, repeats]) => !repeats) ?? [];
    if (doubtful !== undefined)
      throw new FileFault(
        `${this.section} has a second set, ${quote(doubtful)}, after ${quote(this.first ?? "")}. Some readers merge the two and others take the first. Keep one, or give both one name.`,
      );
    model.note(`Only the first ${this.section} set, ${quote(this.first ?? "")}, was used, and not`, [
      ...this.later.keys(),
    ]);
  }
}
