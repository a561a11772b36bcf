import type { SavedSettings } from '#config';
import type { Password, SessionService } from '#core/access';
import type { Passkeys } from '#passkeys';

/** Tells a site that nobody has signed in to from one that is in use. */
export class FirstRun {
  constructor(
    private readonly sessions: SessionService,
    private readonly passkeys: Passkeys,
    private readonly password: Password,
    private readonly saved: SavedSettings,
  ) {}

  /** Whether the owner can get in without a login link. */
  async hasWayIn(): Promise<boolean> {
    const [sessions, passkeys, hasPassword] = await Promise.all([
      this.sessions.list(),
      this.passkeys.list(),
      this.password.isSet(),
    ]);
    return hasPassword || sessions.length + passkeys.length > 0;
  }

  /** Whether a sign-in should lead through setting the site up. */
  async isDue(): Promise<boolean> {
    return !(await this.hasWayIn()) && !(await this.saved.get());
  }
}
