// What is used of the official SDK, which is loaded only when it is needed. This file imports nothing of ours: a
// bundler would wrap all that for late loading too, which slows a Worker's start.

export {
  createMcpHandler,
  INVALID_PARAMS,
  isLegacyRequest,
  ProtocolError,
  Server,
  WebStandardStreamableHTTPServerTransport,
} from "@modelcontextprotocol/server";
