/** Where this process finds the app whose tasks it runs. */
export abstract class Workspace {
  abstract readonly folder: string;
  abstract readonly databaseUrl: string;
  /** How many processes or threads may work at once. */
  abstract readonly processes: number;
}
