// No one way of weighting suits every model, so local search comes in several styles and the bandit chooses.

export interface Style {
  /** The operations that a step may spend on looking for its move. */
  work: number;
  /** A move can't be taken back for the first number of steps, plus up to the second. */
  tenure: [number, number];
  /** How often a move is made though it makes things worse. */
  uphillChance: number;
  /** Whether an objective that is too high always goes before the broken rows. */
  isObjectiveFirst: boolean;
  /** Factors on the objective's weight at a step that is stuck: when it alone is missed, and when it is met. */
  objectiveUp: number;
  objectiveDown: number;
  /** And what is added to it whenever it is missed, in units of a row's weight. */
  objectiveStep: number;
  /** Weights are halved after this many steps that were stuck. */
  memory: number;
}

/** Moves downhill only, and soon forgets: for tight rows, as in timetables. */
export const PATIENT: Style = {
  work: 6000,
  tenure: [2, 6],
  uphillChance: 0.01,
  isObjectiveFirst: false,
  objectiveUp: 1.4,
  objectiveDown: 0.99,
  objectiveStep: 0.3,
  memory: 200,
};

/** Gives something up for the objective, mends a row, and so on in turn: for covering and packing. */
export const ALTERNATING: Style = {
  work: 3000,
  tenure: [2, 4],
  uphillChance: 1,
  isObjectiveFirst: true,
  objectiveUp: 1.2,
  objectiveDown: 0.9995,
  objectiveStep: 0.01,
  memory: 50_000,
};

/** Swings between feasible and cheap: for soft constraints, as in rosters. */
export const OSCILLATING: Style = {
  work: 2500,
  tenure: [2, 4],
  uphillChance: 0.2,
  isObjectiveFirst: false,
  objectiveUp: 1.02,
  objectiveDown: 0.97,
  objectiveStep: 0.03,
  memory: 10_000,
};
