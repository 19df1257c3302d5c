namespace PricingGrid.Engine;

/// <summary>
/// A place in a request, at which faults are noted. Reading goes on past a fault with a stand-in value,
/// so that one answer names every wrong field; <see cref="ThrowIfWrong"/> must come before the values are used.
/// </summary>
internal sealed class Field
{
    private const int MaxFaults = 100;

    private readonly Field? parent;
    private readonly string name;
    private readonly List<Violation> faults;

    private Field(Field? parent, string name, List<Violation> faults)
    {
        this.parent = parent;
        this.name = name;
        this.faults = faults;
    }

    public int FaultCount => faults.Count;

    public IEnumerable<Violation> Faults => faults.Take(MaxFaults);

    public string Path =>
        parent?.Path is { Length: > 0 } above
            ? name.StartsWith('[')
                ? above + name
                : $"{above}.{name}"
            : name;

    public Field this[string child] => new(this, child, faults);

    public Field this[int index] => new(this, $"[{index}]", faults);

    public static Field Root() => new(null, "", []);

    public void Refuse(string description) => faults.Add(new Violation(Path, description));

    public void ThrowIfWrong()
    {
        if (faults.Count > 0)
            throw new BadRequestException([.. Faults]);
    }

    /// <summary>A part that must be there; null, and a fault, if it is not.</summary>
    public T? Required<T>(string child, T? value)
        where T : class
    {
        if (value is null)
            this[child].Refuse("It is required.");
        return value;
    }

    /// <summary>A part without which reading cannot go on. If it is not there, this throws, with the faults noted so far.</summary>
    public T RequiredToGoOn<T>(string child, T? value)
        where T : class => Required(child, value) ?? throw new BadRequestException([.. Faults]);

    /// <summary>A number that must be there, and in range.</summary>
    public double Required(string child, bool isPresent, double value, AcceptedRange range)
    {
        if (isPresent)
            return Number(child, value, range);
        this[child].Refuse($"It is required: a number {range}.");
        return range.Max;
    }

    public double? Optional(string child, bool isPresent, double value, AcceptedRange range) =>
        isPresent ? Number(child, value, range) : null;

    public double Number(string child, double value, AcceptedRange range) =>
        range.Holds(value) ? value : this[child].Number(value, range);

    public double Number(double value, AcceptedRange range)
    {
        if (range.Holds(value))
            return value;
        Refuse(
            $"{(double.IsFinite(value) ? value : "A value that is not a finite number")} is not allowed; it must be {range}.{Hint(value, range)}"
        );
        return range.BelowMax ? range.Min : range.Max;
    }

    /// <summary>A list of from one to <paramref name="maxCount"/> numbers, each in range.</summary>
    public double[] Numbers(string child, IReadOnlyList<double> values, AcceptedRange range, int maxCount)
    {
        if (values.Count == 0 || values.Count > maxCount)
        {
            this[child].Refuse($"It has {values.Count} numbers; give from 1 to {maxCount}.");
            return [range.Max];
        }

        return [.. values.Select((value, i) => range.Holds(value) ? value : this[child][i].Number(value, range))];
    }

    /// <summary>An enum value that this version knows. Over gRPC any number can arrive.</summary>
    public T Choice<T>(string child, T value)
        where T : struct, Enum
    {
        if (Enum.IsDefined(value))
            return value;
        this[child].Refuse($"{value} is not one of its values.");
        return default;
    }

    public DateOnly? Date(string child, string text)
    {
        if (IsoDate.Read(text) is { Year: >= 1700 and <= 2500 } date)
            return date;
        this[child]
            .Refuse(
                $"{Text.Quoted(text)} is not a date; write a day that exists, in the years 1700 to 2500, as 2026-12-31."
            );
        return null;
    }

    /// <summary>What was probably meant by a number that is out of range, if a slip of units explains it.</summary>
    private static string Hint(double value, AcceptedRange range)
    {
        bool isFraction = range.Max <= 2;
        bool mayBePercent = isFraction && Math.Abs(value) <= 100 && range.Holds(value / 100);
        bool mayBeBasisPoints = (range == Limits.Rate || range.Max <= Limits.Spread.Max) && range.Holds(value / 10_000);
        string basisPoints = $"{value} basis points is {value / 10_000:G12}.";
        if (mayBePercent)
        {
            string percent = $" {value} is {value * 100:G12}%; for {value}% write {value / 100:G12}.";
            return range == Limits.Spread && Math.Abs(value) >= 5 ? $"{percent} {basisPoints}" : percent;
        }

        if (mayBeBasisPoints)
            return $" {basisPoints}";
        if ((range == Limits.Multiplier || range == Limits.AgeFactor) && range.Holds(value / 100))
            return $" It is a multiple; for {value}% write {value / 100:G12}.";
        if (range == Limits.Years && value is > 1850 and < 2200)
            return " It looks like a calendar year, but is a number of years; a life can have a birthDate instead.";
        if ((range == Limits.Years || range == Limits.PositiveYears) && value % 12 == 0 && value > 0 && value <= 600)
            return $" It is in years; {value} months is {value / 12}.";
        return "";
    }
}
