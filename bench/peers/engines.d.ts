// The parts of Comunica and Kuzu that the benchmark uses, so that the type check needs no install of them.
declare module "@comunica/query-sparql" {
  interface Row {
    get(variable: string): { value: string } | undefined;
  }

  export class QueryEngine {
    queryBindings(
      query: string,
      context: { sources: { type: string; value: string }[]; fetch: typeof fetch },
    ): Promise<{ toArray(): Promise<Row[]> }>;
  }
}

declare module "kuzu" {
  interface Result {
    getAllSync(): Record<string, unknown>[];
    close(): void;
  }

  export class Database {
    constructor(path: string);
  }

  export class Connection {
    constructor(database: Database, threads?: number);
    querySync(statement: string): Result;
    prepareSync(statement: string): object;
    executeSync(statement: object, parameters: object): Result;
    closeSync(): void;
  }
}
