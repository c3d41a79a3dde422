export type Operand = Expression | number;

/** lower ≤ expression ≤ upper */
export interface Condition {
  readonly expression: Expression;
  readonly lower: number;
  readonly upper: number;
}

/** A linear expression. It never changes; each operation makes a new one, in constant time. */
export class Expression {
  private readonly parts: (readonly [number, Operand])[];

  constructor(parts: (readonly [number, Operand])[]) {
    this.parts = parts;
  }

  plus(other: Operand): Expression {
    return new Expression([
      [1, this],
      [1, other],
    ]);
  }

  minus(other: Operand): Expression {
    return new Expression([
      [1, this],
      [-1, other],
    ]);
  }

  times(factor: number): Expression {
    if (typeof factor !== "number") throw new TypeError("An expression can be multiplied only by a number.");
    return new Expression([[factor, this]]);
  }

  atMost(other: Operand): Condition {
    return this.minus(other).between(-Infinity, 0);
  }

  atLeast(other: Operand): Condition {
    return this.minus(other).between(0, Infinity);
  }

  equals(other: Operand): Condition {
    return this.minus(other).between(0, 0);
  }

  between(lower: number, upper: number): Condition {
    return { expression: this, lower, upper };
  }

  /** @internal */
  collect(): { terms: Map<Variable, number>; constant: number } {
    const terms = new Map<Variable, number>();
    let constant = 0;
    // A stack, because a long chain of plus() would overflow a recursion.
    const pending: (readonly [number, Operand])[] = [[1, this]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [factor, part] = next;
      if (typeof part === "number") constant += factor * part;
      else if (part instanceof Variable) terms.set(part, (terms.get(part) ?? 0) + factor);
      else if (!(part instanceof Expression))
        throw new TypeError(`An expression has ${String(part)} in it, which is neither a number nor an expression.`);
      else for (let k = part.parts.length - 1; k >= 0; k--) pending.push([factor * part.parts[k][0], part.parts[k][1]]);
    }
    return { terms, constant };
  }
}

export class Variable extends Expression {
  readonly index: number;
  readonly name: string;

  constructor(index: number, name: string) {
    super([]);
    this.index = index;
    this.name = name;
  }
}

/**
 * Adds up expressions and numbers.
 * @example
 * model.constraint("one shift", sum(shifts).equals(1));
 */
export const sum = (operands: Iterable<Operand>): Expression =>
  new Expression(Array.from(operands, (operand) => [1, operand]));
