using System.Runtime.CompilerServices;

namespace PricingGrid.Core;

/// <summary>Checks of the public methods' arguments that are not single numbers. Lists are copied.</summary>
internal static class Arguments
{
    public static T NotNull<T>(T? value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : class => value ?? throw new ArgumentNullException(name);

    public static T[] AtMost<T>(
        IEnumerable<T> items,
        int maxCount,
        [CallerArgumentExpression(nameof(items))] string name = ""
    )
    {
        T[] copy = [.. NotNull(items, name)];
        if (copy.Length > maxCount)
            throw new ArgumentException($"It has {copy.Length} items; there may be {maxCount}.", name);
        if (Array.Exists(copy, item => item is null))
            throw new ArgumentException("One of its items is null.", name);
        return copy;
    }

    public static T[] NonEmpty<T>(
        IEnumerable<T> items,
        int maxCount = int.MaxValue,
        [CallerArgumentExpression(nameof(items))] string name = ""
    )
    {
        T[] copy = AtMost(items, maxCount, name);
        return copy.Length > 0 ? copy : throw new ArgumentException("It needs at least one item.", name);
    }

    /// <summary>From one to <paramref name="maxCount"/> numbers, each in the range.</summary>
    public static double[] Numbers(
        IEnumerable<double> numbers,
        AcceptedRange range,
        int maxCount,
        [CallerArgumentExpression(nameof(numbers))] string name = ""
    )
    {
        double[] copy = NonEmpty(numbers, maxCount, name);
        foreach (double number in copy)
            range.Check(number, name);
        return copy;
    }

    /// <summary>
    /// Rules across several arguments list all their refusals, so that the service can report them at once.
    /// A library call throws the first.
    /// </summary>
    public static void ThrowFirst(IEnumerable<RefusalException> refusals)
    {
        if (refusals.FirstOrDefault() is { } refusal)
            throw refusal;
    }
}
