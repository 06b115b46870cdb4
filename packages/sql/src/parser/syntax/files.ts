/** The layout of a file of rows. What is not written is undefined. */
export interface FileFormatNode {
  readonly charset?: string;
  readonly fieldEnd?: string;
  readonly enclosure?: string;
  /** OPTIONALLY ENCLOSED BY. */
  readonly enclosesOnlyStrings?: boolean;
  readonly escape?: string;
  readonly lineStart?: string;
  readonly lineEnd?: string;
}

/** INTO OUTFILE, or without a format INTO DUMPFILE. */
export interface OutfileNode {
  readonly path: string;
  readonly format?: FileFormatNode;
}
