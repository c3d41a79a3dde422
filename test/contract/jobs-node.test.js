import { startPackaged } from "../support/hosts.js";
import { jobsSuite } from "./jobs.js";
import { streamingSuite } from "./streaming.js";

streamingSuite("Node", startPackaged);
jobsSuite("Node", startPackaged);
