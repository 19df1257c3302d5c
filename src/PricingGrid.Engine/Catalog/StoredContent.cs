using System.Security.Cryptography;
using Google.Protobuf;

namespace PricingGrid.Engine;

/// <summary>Admits what was read from a file to the store, and maps it to the core's types.</summary>
internal static class StoredContent
{
    /// <summary>Gives the table its id, once sure that the pricer can use it.</summary>
    public static Table Admit(Table table)
    {
        try
        {
            if (table.Content.Scale is null)
                ToTable(table.Content, valuationDate: DateOnly.MaxValue);
            else
                ToScale(table.Content);
        }
        catch (ArgumentException unusable)
        {
            throw new BadRequestException("content", $"The file's figures cannot be used: {unusable.Message}");
        }

        table.Id = IdOf("table", table.Content);
        return table;
    }

    /// <summary>Gives the curve its id, once sure that discount factors fit it.</summary>
    public static Curve Admit(Curve curve)
    {
        Field at = Field.Root()["content"];
        Core.YieldCurve? fitted = InterestReader.Fit(curve.Kind, curve.Points, at);
        at.ThrowIfWrong();
        curve.Warnings.AddRange(fitted!.Warnings);
        curve.Id = IdOf("curve", new YieldCurve { Kind = curve.Kind, Points = { curve.Points } });
        return curve;
    }

    /// <summary>Only a table by calendar year or year of birth reads the valuation date.</summary>
    public static Core.MortalityTable ToTable(TableContent content, DateOnly valuationDate)
    {
        static IEnumerable<Core.RatesOfYear> YearsOf(RatesByYear rates) =>
            rates.Years.Select(year => new Core.RatesOfYear(year.FirstAge, year.Q));

        if (content.ByYear is { } byYear)
            return Core.MortalityTable.ByCalendarYear(byYear.FirstYear, YearsOf(byYear), valuationDate);
        if (content.ByBirthYear is { } byBirthYear)
            return Core.MortalityTable.ByBirthYear(byBirthYear.FirstYear, YearsOf(byBirthYear), valuationDate);

        var selectRates = content.SelectRates.ToDictionary(row => row.IssueAge, IReadOnlyList<double> (row) => row.Q);
        return new Core.MortalityTable(content.Rates.FirstAge, content.Rates.Q, selectRates);
    }

    public static Core.ImprovementScale ToScale(TableContent content) =>
        new(content.Scale.FirstAge, content.Scale.FirstYear, content.Scale.Ages.Select(age => age.Rates));

    private static string IdOf(string kind, IMessage content) =>
        $"{kind}-{Convert.ToHexStringLower(SHA256.HashData(content.ToByteArray()), 0, 16)}";
}
