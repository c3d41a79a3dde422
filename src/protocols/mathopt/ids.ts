// MathOpt names variables and constraints by ids that ascend, with gaps. The core has only places.

import type {
  SparseDoubleMatrixProto,
  SparseVectorFilterProto,
} from "../../gen/ortools/service/v1/mathopt/mathopt_pb.ts";
import { invalidModel } from "../../model/refusal.ts";
import { INFINITE } from "../../model/validate.ts";
import type { Id, Plain } from "./request.ts";

export function requireLength(path: string, list: unknown[], length: number): void {
  if (list.length !== length)
    throw invalidModel(`${path} has length ${list.length}, but there are ${length} ids; they must pair up.`);
}

function requireAscending(path: string, ids: Id[]): void {
  const k = ids.findIndex((id, at) => id < 0 || (at > 0 && id <= ids[at - 1]));
  if (k >= 0) throw invalidModel(`${path}[${k}] is ${ids[k]}; ids must be 0 or more, and strictly increasing.`);
}

export function requireFinite(path: string, values: number[]): void {
  const k = values.findIndex((value) => !(Math.abs(value) < INFINITE));
  if (k >= 0)
    throw invalidModel(`${path}[${k}] is ${values[k]}; it must be a finite number, smaller than ${INFINITE} in size.`);
}

export class Ids {
  readonly ids: Id[];
  private readonly path: string;
  private readonly places: Map<Id, number>;

  constructor(path: string, ids: Id[]) {
    requireAscending(path, ids);
    this.path = path;
    this.ids = ids;
    this.places = new Map(ids.map((id, place) => [id, place]));
  }

  placeOf(path: string, id: Id): number {
    const place = this.places.get(id);
    if (place === undefined) throw invalidModel(`${path} has the id ${id}, which is not in ${this.path}.`);
    return place;
  }

  /** A sparse vector by places. */
  vector(path: string, given: { ids: Id[]; values: number[] } | undefined): { index: number[]; value: number[] } {
    const { ids = [], values = [] } = given ?? {};
    requireLength(`${path}.values`, values, ids.length);
    requireAscending(`${path}.ids`, ids);
    requireFinite(`${path}.values`, values);
    return { index: ids.map((id) => this.placeOf(path, id)), value: values };
  }

  /** A matrix with these as its rows, by places. */
  matrix(path: string, given: Plain<SparseDoubleMatrixProto> | undefined, columns: Ids) {
    const { rowIds = [], columnIds = [], coefficients = [] } = given ?? {};
    requireLength(`${path}.columnIds`, columnIds, rowIds.length);
    requireLength(`${path}.coefficients`, coefficients, rowIds.length);
    requireFinite(`${path}.coefficients`, coefficients);
    const first = rowIds.map((id) => this.placeOf(`${path}.rowIds`, id));
    const second = columnIds.map((id) => columns.placeOf(`${path}.columnIds`, id));
    const k = first.findIndex((row, at) => at > 0 && (row - first[at - 1] || second[at] - second[at - 1]) <= 0);
    if (k >= 0)
      throw invalidModel(
        `${path}: entry ${k}, (${rowIds[k]}, ${columnIds[k]}), is a duplicate or out of order. Sort by row, then by column.`,
      );
    return { first, second, coefficient: coefficients };
  }

  /** Returns the function that puts values by place into a result, as far as the filter lets them. */
  writer(path: string, filter: Plain<SparseVectorFilterProto> | undefined) {
    const { skipZeroValues = false, filterByIds = false, filteredIds = [] } = filter ?? {};
    if (filteredIds.length > 0 && !filterByIds)
      throw invalidModel(`${path} has filteredIds, but not filterByIds. Set that, or leave them out.`);
    const wanted = new Set(filteredIds.map((id) => this.placeOf(path, id)));
    return (values: ArrayLike<number>) => {
      const kept = [...this.ids.keys()].filter(
        (k) => (!filterByIds || wanted.has(k)) && !(skipZeroValues && values[k] === 0),
      );
      return { ids: kept.map((k) => String(this.ids[k])), values: kept.map((k) => values[k]) };
    };
  }
}
