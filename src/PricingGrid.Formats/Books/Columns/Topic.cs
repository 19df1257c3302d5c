namespace PricingGrid.Formats;

/// <summary>What the words of a heading are about. "Spouse DOB" and "Date de naissance du conjoint" are both Partner | Birth | Date.</summary>
[Flags]
internal enum Topic : long
{
    None = 0,

    /// <summary>A word that is not known. It may change the meaning, so a heading with one is never read as a field.</summary>
    Unknown = 1L << 0,

    /// <summary>A word such as "name" or "address", which shows that the column is no term of the contract.</summary>
    Clerical = 1L << 1,
    Id = 1L << 2,
    Code = 1L << 3,
    Member = 1L << 4,
    Policy = 1L << 5,
    Partner = 1L << 6,
    Joint = 1L << 7,
    Contingent = 1L << 8,
    Age = 1L << 9,
    Birth = 1L << 10,
    Date = 1L << 11,
    Sex = 1L << 12,
    Female = 1L << 13,
    Male = 1L << 14,
    Years = 1L << 15,
    Months = 1L << 16,
    Annual = 1L << 17,
    Monthly = 1L << 18,
    Period = 1L << 19,
    Benefit = 1L << 20,
    Payment = 1L << 21,
    Amount = 1L << 22,
    Premium = 1L << 23,
    Single = 1L << 24,
    Start = 1L << 25,
    End = 1L << 26,
    Retirement = 1L << 27,
    Normal = 1L << 28,
    Certain = 1L << 29,
    Deferral = 1L << 30,
    Term = 1L << 31,
    Escalation = 1L << 32,
    Increase = 1L << 33,
    Rate = 1L << 34,
    Share = 1L << 35,
    Percent = 1L << 36,
    Reversion = 1L << 37,
    Form = 1L << 38,
    Option = 1L << 39,
    Type = 1L << 40,
    Product = 1L << 41,
    Frequency = 1L << 42,
    Mode = 1L << 43,
    Timing = 1L << 44,
    Refund = 1L << 45,
    Death = 1L << 46,
    LumpSum = 1L << 47,
    Mortality = 1L << 48,
    Multiplier = 1L << 49,
    Class = 1L << 50,
    Rating = 1L << 51,
    Issue = 1L << 52,
    Married = 1L << 53,
    Status = 1L << 54,
    Bridge = 1L << 55,
    Count = 1L << 56,
    Received = 1L << 57,
    Flag = 1L << 58,
}

internal static class Topics
{
    public static bool HasAny(this Topic topics, Topic wanted) => (topics & wanted) != 0;

    public static bool HasAll(this Topic topics, Topic wanted) => (topics & wanted) == wanted;
}
