/**
 * The flow of control in one run of a program: it walks the syntax, and starts handlers.
 *
 * Only the smallest steps can fail, and the condition of an IF or a loop is one. A handler runs right where its
 * condition was raised, so CONTINUE is a plain return, and EXIT is a LEAVE of the handler's block. An error is thrown
 * only once it is known to have no handler, and then nothing in this run catches it.
 */
import { SqlError, type Task, type Value } from '@handlerton/core';
import type { Block, Choice, ExpressionNode, Loop, Step } from '../parser/syntax/index.ts';
import type { Condition } from '../session/diagnostics.ts';
import type { ServerSession } from '../session/server-session.ts';
import type { Actions } from './actions.ts';
import { type Coverage, handlerFor } from './conditions.ts';
import type { StepCycle } from './step-cycle.ts';

/** Why a step did not run to its end. `handled`: a CONTINUE handler has run, and the next step is due. */
type Jump = { readonly kind: 'leave' | 'iterate'; readonly label: number } | typeof RETURN | typeof HANDLED;

const RETURN = { kind: 'return' } as const;
const HANDLED = { kind: 'handled' } as const;
const TURNS_BETWEEN_PAUSES = 64;

export class Interpreter {
  /** What the latest condition or selector gave. */
  #answer: Value | undefined;
  #fuel = TURNS_BETWEEN_PAUSES;

  constructor(
    private readonly actions: Actions,
    private readonly cycle: StepCycle,
    private readonly session: ServerSession,
  ) {}

  run(body: Step): Task<unknown> {
    return this.#step(body, undefined);
  }

  #step(step: Step, coverage: Coverage | undefined): Task<Jump | undefined> {
    switch (step.kind) {
      case 'block':
        return this.#block(step, coverage);
      case 'loop':
        return this.#loop(step, coverage);
      case 'choice':
        return this.#choice(step, coverage);
      case 'sequence':
        return this.#steps(step.steps, coverage);
      case 'leave':
      case 'iterate':
        return this.#steps([step], coverage);
      case 'return':
        return this.#attempt(this.actions.take(step), coverage, undefined, RETURN);
      default:
        return this.#attempt(this.actions.take(step), coverage, step.kind === 'statement' ? step.text : undefined);
    }
  }

  *#steps(steps: readonly Step[], coverage: Coverage | undefined): Task<Jump | undefined> {
    for (const step of steps) {
      const jump = step.kind === 'leave' || step.kind === 'iterate' ? step : yield* this.#step(step, coverage);
      if (jump && jump !== HANDLED) return jump;
    }
    return undefined;
  }

  *#block(block: Block, outer: Coverage | undefined): Task<Jump | undefined> {
    const jump =
      (yield* this.#steps(block.declarations, outer)) ??
      (yield* this.#steps(block.steps, block.handlers.length > 0 ? { block, outer } : outer));
    for (const cursor of block.cursors) this.actions.frame.cursors.delete(cursor);
    return jump?.kind === 'leave' && jump.label === block.label ? undefined : jump;
  }

  *#loop(loop: Loop, coverage: Coverage | undefined): Task<Jump | undefined> {
    for (;;) {
      if (--this.#fuel === 0) {
        this.#fuel = TURNS_BETWEEN_PAUSES;
        const pause = this.session.pause();
        if (pause) yield pause;
      }
      if (loop.while) {
        const jump = yield* this.#test(loop.while, coverage);
        if (jump || !this.#answer) return jump;
      }
      const jump = yield* this.#steps(loop.steps, coverage);
      if (jump) {
        if (!('label' in jump) || jump.label !== loop.label) return jump;
        if (jump.kind === 'leave') return undefined;
      } else if (loop.until) {
        const jump = yield* this.#test(loop.until, coverage);
        if (jump || this.#answer) return jump;
      }
    }
  }

  *#choice(choice: Choice, coverage: Coverage | undefined): Task<Jump | undefined> {
    const { selector, conditions, branches, otherwise } = choice;
    if (selector) {
      const jump = yield* this.#test(selector, coverage, true);
      if (jump || typeof this.#answer === 'number')
        return jump ?? (yield* this.#steps(branches[this.#answer as number], coverage));
    }
    for (let i = 0; i < conditions.length; i++) {
      const jump = yield* this.#test(conditions[i], coverage);
      if (jump || this.#answer) return jump ?? (yield* this.#steps(branches[i], coverage));
    }
    return yield* otherwise ? this.#steps(otherwise, coverage) : this.#attempt(this.actions.findNoCase(), coverage);
  }

  #test(node: ExpressionNode, coverage: Coverage | undefined, isSelector = false): Task<Jump | undefined> {
    return this.#attempt(this.actions.test(node, isSelector), coverage);
  }

  /**
   * Takes one of the smallest steps, and handles what it raises.
   * @param text That of an SQL statement.
   * @param then Where to go on, unless a handler runs.
   */
  *#attempt(
    work: Task<Value | undefined>,
    coverage: Coverage | undefined,
    text?: string,
    then?: Jump,
  ): Task<Jump | undefined> {
    const { cycle } = this;
    const { diagnostics } = this.session;
    let raised: Condition | undefined;
    cycle.begin(text);
    try {
      this.#answer = yield* work;
      if (cycle.needsEnding) yield* cycle.finish(undefined);
      if (!coverage) return then;
      raised = diagnostics.current?.conditions.findLast((each) => each.level !== 'Error' && handlerFor(each, coverage));
      if (!raised) return then;
    } catch (error) {
      yield* cycle.finish(error);
      if (!(error instanceof SqlError) || cycle.isFatal(error)) throw error;
      raised = { level: 'Error', source: error };
      if (!handlerFor(raised, coverage)) throw error;
      diagnostics.raise(raised);
      cycle.closeResult();
    }
    return yield* this.#handle(raised, coverage);
  }

  *#handle(condition: Condition, from: Coverage | undefined): Task<Jump | undefined> {
    const { actions, session } = this;
    const { handler, coverage } = handlerFor(condition, from) as NonNullable<ReturnType<typeof handlerFor>>;
    const report = session.diagnostics.current ?? session.diagnostics.previous;
    const outer = actions.handling;
    actions.handling = { condition, report, rowCount: session.rowCount };
    let jump: Jump | undefined;
    try {
      jump = yield* this.#step(handler.body, coverage.outer);
    } finally {
      actions.handling = outer;
    }
    session.diagnostics.forget(report);
    if (jump && jump !== HANDLED) return jump;
    return handler.action === 'exit' ? { kind: 'leave', label: coverage.block.label } : HANDLED;
  }
}
