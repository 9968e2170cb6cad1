import type { HostPorts } from '../../cards/ports.ts';
import { linkOf } from '../../config/config.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { dayByClock } from './business-day.ts';
import { type Day, dayRef, openDayRef } from './days.ts';
import { closeDay } from './shard-items.ts';

/**
 * Each link's open business day. It can be cached without limit: a commit to a day that has since closed fails on the
 * closed flag of its totals shard, and the retry reads the day again.
 */
export class Calendar {
  readonly #ports: HostPorts;
  readonly #remembered = new Map<string, Day>();

  constructor(ports: HostPorts) {
    this.#ports = ports;
  }

  /** Gives the day for a commit that counts in its totals. */
  async dayFor(unit: UnitOfWork, link: string, attempt: number): Promise<Day> {
    const remembered = attempt === 0 ? this.#remembered.get(link) : undefined;
    return remembered && !this.#isOver(remembered) ? remembered : this.readOpenDay(unit, link);
  }

  /** Opens a link's first day, and cuts over by the clock, when the first message after the time finds it due. */
  async readOpenDay(unit: UnitOfWork, link: string): Promise<Day> {
    const stored = await unit.read(openDayRef(link));
    const day = stored && !this.#isOver(stored) ? stored : await this.#catchUp(link);
    this.#remembered.set(link, day);
    return day;
  }

  /** The open day must have been read in this unit. The caller closes the old day once this has committed. */
  open(unit: UnitOfWork, link: string, date: string): Day {
    const day = { link, day: date, shards: linkOf(this.#ports.config, link).totalsShards };
    unit.put(openDayRef(link), day);
    unit.put(dayRef(link, date), { ...day, openedAtMs: this.#ports.now() });
    return day;
  }

  #today(link: string): string {
    return dayByClock(linkOf(this.#ports.config, link), this.#ports.now());
  }

  #isOver({ link, day }: Day): boolean {
    return linkOf(this.#ports.config, link).cutoverTime !== undefined && day < this.#today(link);
  }

  async #catchUp(link: string): Promise<Day> {
    const { day, ended } = await transact(this.#ports.table, async (unit) => {
      const stored = await unit.read(openDayRef(link));
      if (stored && !this.#isOver(stored)) return { day: stored };
      return { day: this.open(unit, link, this.#today(link)), ended: stored };
    });
    if (ended) {
      await closeDay(this.#ports.table, ended);
      this.#ports.log.event('day-closed', { link, day: ended.day });
    }
    return day;
  }
}
