import type { MPArrayWithConstantConstraint } from "../messages.ts";
import type { Lowering } from "./lowering.ts";
import { lowerMax } from "./max.ts";

// r = min x_i  is  −r = max −x_i.
export const lowerMin = (to: Lowering, general: MPArrayWithConstantConstraint): void => lowerMax(to, general, -1);
