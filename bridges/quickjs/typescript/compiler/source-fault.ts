/** Why a file cannot be translated. */
export class SourceFault extends Error {
  constructor(
    message: string,
    /** An offset into its source. */
    readonly position: number,
  ) {
    super(message);
  }
}
