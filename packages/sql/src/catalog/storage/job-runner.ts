import { type Log, resultOf, runTask, type Task } from '@handlerton/core';
import type { Engines } from '../engines.ts';
import type { FileNames } from './file-names.ts';
import type { Journal } from './journal.ts';
import type { Job, Step } from './log-record.ts';

interface StalledJob {
  readonly paths: ReadonlySet<string>;
  /** The attempt that is under way, which others who need it wait for. */
  attempt?: Promise<void>;
}

/**
 * Takes the steps of the journal's jobs. A job that fails is stalled: it stays in the journal, and must be finished
 * before any of its paths is used again.
 */
export class JobRunner {
  private readonly stalled = new Map<number, StalledJob>();

  constructor(
    private readonly journal: Journal,
    private readonly engines: Engines,
    private readonly files: FileNames,
    private readonly log: Log,
  ) {}

  /** Runs a job to its end, or leaves it stalled and says so in the server's log. */
  *run({ id, steps }: Job): Task<void> {
    try {
      yield* this.takeSteps(id);
    } catch (error) {
      const paths = new Set(steps.flatMap(pathsOf));
      this.stalled.set(id, { paths });
      this.log.warn(`A change to the files of ${[...paths].join(', ')} is unfinished, and will be retried: ${error}`);
    }
  }

  /** Finishes the stalled jobs that touch a path, or throws what stops them. */
  *clear(path: string): Task<void> {
    for (const [id, job] of this.stalled) {
      if (!job.paths.has(path)) continue;
      try {
        const outcome = job.attempt ?? runTask(this.takeSteps(id));
        if (outcome instanceof Promise) job.attempt = outcome;
        yield* resultOf(outcome);
        this.stalled.delete(id);
      } finally {
        job.attempt = undefined;
      }
    }
  }

  private *takeSteps(job: number): Task<void> {
    this.journal.settleDoubt();
    for (let step = this.journal.nextStep(job); step; step = this.journal.nextStep(job)) {
      yield* this.take(step);
      // A rename fills a path that an earlier step emptied, so by then that step must be beyond repeating.
      const durability = this.journal.stepAfterNext(job)?.kind === 'rename' ? 'synced' : 'unsynced';
      this.journal.write({ advance: job }, durability);
    }
  }

  private *take(step: Step): Task<void> {
    if (step.kind === 'remove-folder') return this.files.removeFolder(step.folder);
    const engine = this.engines.storing(step);
    const { definition } = step;
    if (step.kind === 'drop') {
      this.files.prepareFolder(definition.path);
      return yield* resultOf(engine.drop?.(definition));
    }
    this.files.prepareFolder(step.to.path);
    yield* resultOf(engine.rename?.(definition, { ...definition, ...step.to }));
  }
}

export function pathsOf(step: Step): string[] {
  if (step.kind === 'remove-folder') return [step.folder];
  return step.kind === 'drop' ? [step.definition.path] : [step.definition.path, step.to.path];
}
