// r = min x_i  is  −r = max −x_i.

import type { Reduction } from "../model/general.ts";
import type { Lowering } from "./lowering.ts";
import { lowerMax } from "./max.ts";

export const lowerMin = (to: Lowering, general: Reduction): void => lowerMax(to, general, -1);
