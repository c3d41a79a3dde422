// The tools behind the Model Context Protocol, on any transport.

import type { CallToolResult, Server } from "@modelcontextprotocol/server";
import { Refusal } from "../../model/refusal.ts";
import { VERSION } from "../../model/version.ts";
import { listed, quote } from "../../model/wording.ts";
import { TOOL_NAMES, type ToolCall, toolCall } from "./calls.ts";
import { forAgents, summaryOf } from "./summary.ts";
import { INSTRUCTIONS, tools } from "./tools.ts";

export type Sdk = typeof import("./sdk.ts");

/** What differs between the transports. */
export interface Workings {
  /** A call's arguments as JSON, given what the protocol has parsed of them. */
  argumentsOf(parsed: unknown): Uint8Array;
  /** Gives the answer as JSON, or throws a `Refusal`. */
  perform(call: ToolCall, signal: AbortSignal): Promise<Uint8Array>;
  /** What stands for the answer in the result. */
  structured(answer: Uint8Array): Record<string, unknown>;
}

const text = (words: string) => [{ type: "text" as const, text: words }];

/**
 * This is the SDK's plain server. Its other one checks the arguments by their schema, and our reader's messages, which
 * know the line, the place and the nearest name, would never reach the agent.
 */
export function toolServer(sdk: Sdk, { argumentsOf, perform, structured }: Workings): Server {
  const server = new sdk.Server(
    { name: "edgesolve", version: VERSION },
    { capabilities: { tools: {} }, instructions: INSTRUCTIONS },
  );
  server.setRequestHandler("tools/list", () => ({ tools: tools() }));
  server.setRequestHandler("tools/call", async ({ params }, { mcpReq }): Promise<CallToolResult> => {
    const tool = TOOL_NAMES.find((name) => name === params.name);
    if (!tool)
      throw new sdk.ProtocolError(
        sdk.INVALID_PARAMS,
        `There is no tool ${quote(params.name)}. There are ${listed([...TOOL_NAMES])}.`,
      );
    try {
      const answer = await perform(toolCall(tool, argumentsOf(params.arguments ?? {})), mcpReq.signal);
      return { content: text(summaryOf(tool, answer)), structuredContent: structured(answer) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { isError: true, content: text(forAgents(error.message)) };
    }
  });
  return server;
}
