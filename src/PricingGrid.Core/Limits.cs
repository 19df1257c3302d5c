using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>The values that an input may take. Both ends are included, unless <paramref name="AboveMin"/> or <paramref name="BelowMax"/>.</summary>
internal readonly record struct AcceptedRange(double Min, double Max, bool AboveMin = false, bool BelowMax = false)
{
    public bool Holds(double value) =>
        (AboveMin ? value > Min : value >= Min) && (BelowMax ? value < Max : value <= Max);

    public double Check(double value, [CallerMemberName] string name = "") =>
        Holds(value) ? value : throw Outside(value, name);

    public double? Check(double? value, [CallerMemberName] string name = "") =>
        value is { } given ? Check(given, name) : null;

    public override string ToString() =>
        AboveMin ? $"above {Min:G6} and at most {Max:G6}" : $"from {Min:G6} to {(BelowMax ? "below " : "")}{Max:G6}";

    private ArgumentOutOfRangeException Outside(double value, string name) =>
        new(name, value, $"{name} must be {this}.");
}

/// <summary>The accepted range of every input, over all of which prices keep their accuracy.</summary>
internal static class Limits
{
    /// <summary>A discount factor above the exponential of this could make up for a survival that is too small for a double.</summary>
    public const double MaxDiscountExponent = 600;

    public static AcceptedRange Years => new(0, 130);
    public static AcceptedRange PositiveYears => new(0, 130, AboveMin: true);
    public static AcceptedRange Rate => new(-0.2, 1);
    public static AcceptedRange CurveYears => new(0, 200, AboveMin: true);
    public static AcceptedRange CompoundEscalation => new(-0.2, 0.2);
    public static AcceptedRange SimpleEscalation => new(0, 0.2);
    public static AcceptedRange Loading => new(-0.5, 2);
    public static AcceptedRange Multiplier => new(0, 100, AboveMin: true);
    public static AcceptedRange Share => new(0, 1);
    public static AcceptedRange Amount => new(0, 1e15, AboveMin: true);
    public static AcceptedRange Expense => new(0, 1e15);
    public static AcceptedRange ModalAge => new(40, 130);
    public static AcceptedRange Dispersion => new(1, 30);
    public static AcceptedRange ConstantForce => new(0, 2);
    public static AcceptedRange ExponentialForce => new(0, 2, AboveMin: true);
    public static AcceptedRange MakehamB => new(0, 1, AboveMin: true);
    public static AcceptedRange MakehamC => new(1, 3, AboveMin: true);
    public static AcceptedRange Rounding => new(0, 0.01, AboveMin: true);
    public static AcceptedRange IncomeFactor => new(0, 1000);
    public static AcceptedRange AgeFactor => new(0, 100);
    public static AcceptedRange AgeOffset => new(-50, 50);
    public static AcceptedRange TaxRate => new(0, 1, BelowMax: true);
    public static AcceptedRange Spread => new(-0.2, 0.2);
    public static AcceptedRange SvenssonBeta => new(-1, 1);
    public static AcceptedRange SvenssonTau => new(0, 1000, AboveMin: true);
    public static AcceptedRange SmithWilsonAlpha => new(0.01, 2);
    public static AcceptedRange HeligmanPollardB => new(0, 10);
    public static AcceptedRange HeligmanPollardE => new(0, 1000);
    public static AcceptedRange HeligmanPollardH => new(1, 3);
    public static AcceptedRange LongevityShock => new(0, 0.99, AboveMin: true);
    public static AcceptedRange MortalityShock => new(0, 2, AboveMin: true);
    public static AcceptedRange Correlation => new(-1, 1);
    public static AcceptedRange PoolLives => new(1, 1e8);
    public static AcceptedRange PoolCapital => new(-1e24, 1e24);
    public static AcceptedRange PoolPaths => new(2, 1e9);
    public static AcceptedRange Confidence => new(0.001, 0.999999);

    /// <summary>C# lets any number be cast to an enum. One that has no name must not be taken for another.</summary>
    public static T CheckDefined<T>(T value, [CallerMemberName] string name = "")
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw new ArgumentOutOfRangeException(name, value, $"{name} must be a named {typeof(T).Name}.");
}
