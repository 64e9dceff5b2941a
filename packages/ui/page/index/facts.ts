/** What the server tells the index page's script, about itself and about the connection that the page came on. */
export interface IndexFacts {
  readonly prefix: string;
  /** The URL of the root, by `--public-url` or a trusted proxy. */
  readonly publicRoot: string | undefined;
  readonly isWireEngine: boolean;
  /** The faults that the engine can act out here, and those that it cannot. */
  readonly faults: readonly string[];
  readonly missingFaults: readonly string[];
  readonly hasContract: boolean;
  readonly mock: { readonly protocol: string; readonly port: string } | undefined;
}
