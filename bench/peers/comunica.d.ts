// The part of Comunica that the benchmark uses, so that the type check needs no install of it.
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
