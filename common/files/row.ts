/** The header must be among this many lines. */
export const HEAD_LINES = 1000;
export const MAX_ROW_LENGTH = 1_000_000;
/** As in Excel. */
export const MAX_COLUMNS = 16_384;
export const TOO_WIDE = `more than the limit of ${MAX_COLUMNS} columns`;

/** Cells as spans of one text, so that a number can be read without making a string of it. */
export class Row {
  constructor(
    readonly line: number,
    readonly text: string,
    /** Cell `i` lies between `bounds[i]` and `bounds[i + 1]`, and includes neither. */
    readonly bounds: readonly number[],
    /** What is wrong with the row. Above the header it does no harm. */
    readonly fault?: string,
  ) {}

  static of(line: number, cells: readonly string[]): Row {
    const bounds = [-1];
    let end = -1;
    for (const cell of cells) {
      end += cell.length + 1;
      bounds.push(end);
    }
    return new Row(line, cells.join(" "), bounds);
  }

  get width(): number {
    return this.bounds.length - 1;
  }

  /** Trimmed, and empty beyond the row's end. */
  cell(index: number): string {
    if (index < 0 || index >= this.width) return "";
    const cell = this.text.slice((this.bounds[index] as number) + 1, this.bounds[index + 1]);
    return cell.replace(/[\u200b\ufeff]/g, "").trim();
  }

  get cells(): string[] {
    return Array.from({ length: this.width }, (_, index) => this.cell(index));
  }

  get blank(): boolean {
    return this.cells.every((cell) => cell === "");
  }
}

/** One way to see a file as rows: a workbook has one for each sheet, and a text file one for each separator. */
export interface Layout {
  sheet: string | null;
  /** Null in a workbook. A space stands for any run of spaces and tabs. */
  separator: string | null;
  head: Row[];
  /** Hands over every row, from the top. Only one layout of a file may be read, once. */
  read(onRow: (row: Row) => void): Promise<void>;
}
