declare module "*.wasm" {
  const module: WebAssembly.Module;
  export default module;
}

declare module "cloudflare:workers" {
  export const env: object;

  export interface DurableObjectState {
    waitUntil(promise: Promise<unknown>): void;
    storage: {
      sql: { exec<Row>(statement: string, ...values: unknown[]): { toArray(): Row[] } };
      kv: { get<T>(key: string): T | undefined; put(key: string, value: unknown): void };
      transactionSync<T>(work: () => T): T;
      getAlarm(): Promise<number | null>;
      setAlarm(time: number): Promise<void>;
      deleteAll(): Promise<void>;
    };
  }

  export class DurableObject<Env> {
    protected ctx: DurableObjectState;
    protected env: Env;
    constructor(ctx: DurableObjectState, env: Env);
  }
}
