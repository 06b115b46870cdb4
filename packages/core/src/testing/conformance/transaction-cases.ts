/** The cases on transactions and locks. */
import type { SavepointTransaction, TwoPhaseTransaction } from '../../contract/transaction.ts';
import { Changes } from './changes.ts';
import { compareWithModel } from './comparison.ts';
import { type Cases, DEFAULT_STEPS, mainTable, verify } from './row-cases.ts';
import { requireDurable } from './storage-cases.ts';
import { ensure, having, type Specimen, type Subject } from './subject.ts';

const CHANGES_IN_A_STATEMENT = 5;

/** A transaction on the main table. */
class Trial {
  readonly context: ReturnType<Subject['begin']>;
  readonly #changes: Changes;

  constructor(
    private readonly subject: Subject,
    private readonly specimen: Specimen,
  ) {
    having(subject.engine, 'begin');
    having(specimen.table, 'insert');
    this.context = subject.begin(false);
    this.#changes = new Changes(specimen, subject.random);
  }

  get transaction(): Partial<SavepointTransaction & TwoPhaseTransaction> {
    return this.context.transaction ?? {};
  }

  /** One statement of random writes. */
  async write(succeeds = true): Promise<void> {
    const before = new Map(this.specimen.model);
    const work = async (): Promise<boolean> => {
      for (let change = 0; change < CHANGES_IN_A_STATEMENT; change++) await this.#changes.any(this.context);
      return succeeds;
    };
    await this.subject.statement(this.specimen, 'write', work, this.context);
    if (!succeeds) this.specimen.model = before;
  }

  /** Compares the table, as the transaction sees it, with the model. */
  async look(when: string): Promise<void> {
    const { subject, specimen, context } = this;
    await subject
      .statement(specimen, 'read', () => compareWithModel(specimen, context, subject.random), context)
      .catch((cause) => Promise.reject(new Error(`${when}: ${cause.message}`, { cause })));
  }
}

export const TRANSACTION_CASES: Cases = {
  async 'a commit keeps changes, and a rollback undoes them'(subject) {
    const specimen = await mainTable(subject, 40);
    const rounds = Math.max(2, (subject.options.steps ?? DEFAULT_STEPS) / 40);
    for (let round = 0; round < rounds; round++) {
      const before = new Map(specimen.model);
      const trial = new Trial(subject, specimen);
      for (let statements = subject.random.below(3); statements >= 0; statements--) await trial.write();
      await trial.look('Within a transaction');
      const commits = round % 2 === 1;
      await (commits ? trial.transaction.commit?.() : trial.transaction.rollback?.());
      if (!commits) specimen.model = before;
      await verify(subject, specimen, commits ? 'After commit()' : 'rollback() did not undo the transaction');
    }
  },

  async 'a failed statement is undone, and earlier ones stay'(subject) {
    const specimen = await mainTable(subject, 40);
    const trial = new Trial(subject, specimen);
    await trial.write();
    await trial.write(false);
    await trial.look('endStatement(false) must undo its statement and no more');
    await trial.write();
    await trial.transaction.commit?.();
    await verify(subject, specimen, 'After the commit of a transaction with a failed statement');
  },

  async 'a savepoint can be rolled back to, more than once'(subject) {
    const specimen = await mainTable(subject, 40);
    const trial = new Trial(subject, specimen);
    try {
      const transaction = having(trial.transaction, 'savepoint', 'rollbackTo');
      await trial.write();
      const [mark, marked] = [transaction.savepoint(), new Map(specimen.model)];
      for (let round = 0; round < 2; round++) {
        await trial.write();
        await transaction.rollbackTo(mark);
        specimen.model = new Map(marked);
        await trial.look('rollbackTo() must undo what followed its savepoint and no more');
      }
    } finally {
      await trial.transaction.commit?.();
    }
    await verify(subject, specimen);
  },

  async 'a prepared transaction outlives a power cut, and can then end either way'(subject) {
    having(subject.engine, 'flushLogs', 'recover');
    const specimen = await mainTable(subject, 40);
    requireDurable(subject);
    for (const [place, ending] of (['commit', 'rollback'] as const).entries()) {
      const [xid, before] = [place + 1, new Map(specimen.model)];
      const trial = new Trial(subject, specimen);
      await trial.write();
      ensure(trial.transaction.prepare, 'An engine with flushLogs() must give transactions that have prepare()');
      await trial.transaction.prepare(xid);
      await subject.engine.flushLogs?.(true);
      await subject.cutPower();
      await subject.start(async () => {
        const prepared = (await subject.engine.recover?.()) ?? [];
        const found = prepared.map((each) => each.xid).join(', ');
        ensure(found === String(xid), `recover() gave the XIDs [${found}], and should give [${xid}]`);
        await prepared[0][ending]();
        await subject.engine.flushLogs?.(true);
      });
      if (ending === 'rollback') specimen.model = before;
      await verify(subject, specimen, `After ${ending}() of a recovered transaction`);
    }
  },

  async 'a table that is locked for writing keeps readers waiting'(subject) {
    const table = having((await mainTable(subject, 0)).table, 'lock', 'unlock');
    const [writer, reader] = [subject.begin(true), subject.begin(true, subject.running.session())];
    await table.lock('write', writer);
    const waiting = table.lock('read', reader);
    ensure(waiting, "lock('read') was granted at once, while another connection held the table for writing");
    table.unlock(writer);
    await waiting;
    table.unlock(reader);
    for (const { transaction } of [writer, reader]) await transaction?.commit();
  },
};
