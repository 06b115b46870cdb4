import { createInterface, type Interface } from 'node:readline';
import type { Database } from '@handlerton/sql';
import { Console } from '@handlerton/sql/internal';
import { describeFailure } from './failure.ts';
import { HISTORY_SIZE, loadHistory, saveHistory } from './history.ts';
import type { Invocation } from './invocation.ts';
import type { Output } from './output/output.ts';
import { Printer } from './output/printer.ts';
import { Progress } from './output/progress.ts';
import { styleOf } from './scripts.ts';

const HELP = `End a statement with ; or with \\G for one line a column.
  source FILE      Run a script.
  delimiter TEXT   End statements with TEXT from now on.
  \\c or Ctrl-C     Drop what has been typed. Ctrl-C also stops a running statement.
  quit or Ctrl-D   Leave.
`;

export async function runShell(database: Database, invocation: Invocation, output: Output): Promise<void> {
  const progress = new Progress(process.stderr, Number.NaN);
  const printer = new Printer(output, await styleOf(invocation), { summaries: true, progress });
  const console = new Console(database, printer, (bytes) => progress.advance(bytes));
  const place = invocation.datadir === undefined ? 'in memory, and lost when you leave' : `in ${invocation.datadir}`;
  process.stderr.write(`Handlerton. The data is ${place}. Type help for help.\n\n`);
  await new Shell(console, printer, output, progress).run();
}

class Shell {
  readonly #terminal: Interface;
  #history = loadHistory();
  /** The lines of the statement that is being typed. */
  #lines: string[] = [];
  #running = false;
  #closed = false;

  constructor(
    private readonly console: Console,
    private readonly printer: Printer,
    private readonly output: Output,
    private readonly progress: Progress,
  ) {
    // Prompts go to standard error, so that results can be redirected.
    const streams = { input: process.stdin, output: process.stderr };
    this.#terminal = createInterface({ ...streams, history: this.#history, historySize: HISTORY_SIZE });
    this.#terminal.on('SIGINT', () => this.#interrupt());
    this.#terminal.on('history', (history) => {
      this.#history = history;
    });
    this.#terminal.on('close', () => {
      this.#closed = true;
    });
  }

  async run(): Promise<void> {
    try {
      this.#prompt();
      for await (const line of this.#terminal) {
        await this.#enter(line);
        if (this.console.quit) return;
        this.#prompt();
      }
      process.stderr.write('\n');
    } finally {
      this.#terminal.close();
    }
  }

  async #enter(line: string): Promise<void> {
    if (!this.console.unfinished && /^\s*(?:help|\\h|\\?\?)\s*;?\s*$/i.test(line))
      return void process.stderr.write(HELP);
    if (line.trim()) this.#lines.push(line);
    this.#running = true;
    this.progress.restart();
    try {
      await this.console.type(line);
      const { summary } = this.progress;
      if (summary) this.output.write(`${summary}\n\n`);
    } catch (error) {
      this.printer.abandon();
      this.progress.clear();
      this.output.flush();
      process.stderr.write(`${describeFailure(error, true)}\n\n`);
    }
    this.progress.clear();
    this.#running = false;
    await this.output.finish();
    if (!this.console.unfinished) this.#remember();
  }

  /** A statement of several lines comes back as one, unless a comment or a string in it might depend on its breaks. */
  #remember(): void {
    const lines = this.#lines.splice(0);
    const areLatest = lines.every((line, i) => this.#history[lines.length - 1 - i] === line);
    const needsBreaks = lines.some((line) => /--|#/.test(line) || line.split(/['"`]/).length % 2 === 0);
    if (lines.length > 1 && areLatest && !needsBreaks) {
      this.#history.splice(0, lines.length, lines.map((line) => line.trim()).join(' '));
    }
    saveHistory(this.#history);
  }

  #interrupt(): void {
    this.console.cancel();
    if (this.#running) return;
    this.#lines = [];
    this.#terminal.write(null, { ctrl: true, name: 'e' });
    process.stderr.write('^C\n');
    this.#terminal.write(null, { ctrl: true, name: 'u' });
    this.#prompt();
  }

  #prompt(): void {
    if (this.#closed) return;
    const { database = '(none)', unfinished } = this.console;
    this.#terminal.setPrompt(`${unfinished ? unfinished.padStart(database.length) : database}> `);
    this.#terminal.prompt(true);
  }
}
