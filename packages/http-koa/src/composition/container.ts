import 'reflect-metadata';
import {
  container as rootContainer,
  inject,
  injectable,
  instanceCachingFactory,
  type InjectionToken,
} from 'tsyringe';

/** Stands for one part of a site: its class, or a name made by `token` if it has no class of its own. */
export type Token<T> = (new (...args: never[]) => T) | (symbol & { readonly type?: [T] });

/** What a function needs, as tokens by name. */
export type Needs = Record<string, Token<unknown>>;

/** The parts that such tokens stand for. */
export type Parts<Tokens extends Needs> = {
  [Name in keyof Tokens]: Tokens[Name] extends Token<infer T> ? T : never;
};

/** A function, and the parts that it needs. */
export interface Recipe<Result> {
  needs: Needs;
  make: (parts: never) => Result;
}

export function token<T>(name: string): symbol & { readonly type?: [T] } {
  return Symbol(name);
}

/** Pairs a function with the tokens of what it needs, which gives its argument a type. */
export function recipe<Tokens extends Needs, Result>(
  needs: Tokens,
  make: (parts: Parts<Tokens>) => Result,
): Recipe<Result> {
  return { needs, make };
}

/** The parts of one site, on tsyringe with its tokens typed. Each part is made once, when it is first needed. */
export class Container {
  readonly #scope = rootContainer.createChildContainer();

  /** tsyringe will call the constructor with the parts that these tokens stand for. */
  provide<Args extends unknown[]>(
    Class: new (...args: Args) => unknown,
    tokens: NoInfer<{ [I in keyof Args]: Token<Args[I]> }>,
  ): void {
    const constructor = Class as new (...args: unknown[]) => unknown;
    // These are tsyringe's decorators, applied here so that the classes need not know of the container.
    for (const [position, part] of tokens.entries()) {
      inject(part as InjectionToken)(constructor, undefined, position);
    }
    injectable()(constructor);
    this.#scope.registerSingleton(constructor);
  }

  /** For a part that takes more than a call of its constructor with other parts. */
  provideWith<T, Tokens extends Needs>(
    part: Token<T>,
    needs: Tokens,
    make: (parts: Parts<Tokens>) => NoInfer<T>,
  ): void {
    const useFactory = instanceCachingFactory(() => make(this.pick(needs)));
    this.#scope.register(part as InjectionToken<T>, { useFactory });
  }

  provideValue<T>(part: Token<T>, value: NoInfer<T>): void {
    this.#scope.registerInstance(part as InjectionToken<T>, value);
  }

  get<T>(part: Token<T>): T {
    return this.#scope.resolve(part as InjectionToken<T>);
  }

  pick<Tokens extends Needs>(needs: Tokens): Parts<Tokens> {
    const entries = Object.entries(needs).map(([name, part]) => [name, this.get(part)]);
    return Object.fromEntries(entries) as Parts<Tokens>;
  }

  /** Calls a recipe's function with the parts that it needs. */
  make<Result>({ needs, make }: Recipe<Result>): Result {
    return make(this.pick(needs) as never);
  }
}
