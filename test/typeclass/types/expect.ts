type Same<X, Y> =
  (<T>() => T extends X ? 1 : 2) extends <T>() => T extends Y ? 1 : 2 ? true : false;

/** `typeOf(value).is<T>()` compiles only if the value's type is exactly `T`. */
export declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [actual: Actual]): void;
};

/** A value of any type. */
export declare function some<T>(): T;

// @ts-expect-error: the check can fail
typeOf(some<string>()).is<number>();
// @ts-expect-error: `any` is not everything
typeOf(some<any>()).is<number>();
