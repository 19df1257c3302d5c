using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>A column of figures by age, and what its headers say of it.</summary>
internal sealed partial record RateColumn(int Index, Quantity Quantity, Choice Choice, Choice? Sex, int? Year)
{
    private const int RankOfNoUse = 9;

    /// <summary>Its headers but for the year, which the columns of one table by year share.</summary>
    public string Series { get; private init; } = "";

    /// <summary>Whether another column is a better source for the same lives.</summary>
    public bool IsSecondary { get; private init; }

    /// <param name="block">The figures.</param>
    /// <param name="columns">Those to describe.</param>
    /// <param name="labels">What a long layout says of these rows, which may name their quantity.</param>
    /// <param name="wanted">The quantity that the caller has stated, if any.</param>
    public static List<RateColumn> In(Block block, int[] columns, IEnumerable<string> labels, Quantity? wanted)
    {
        bool hasPersonYears = Quantities.HasPersonYears(block);
        Quantity labelled = Quantities.Of([.. labels], hasPersonYears);
        Dictionary<int, List<string>> headers = columns.ToDictionary(
            column => column,
            column => block.Headers.Over(column).ToList()
        );
        var sexes = new SexLabels(headers.Values.SelectMany(over => over));

        // One year that all the columns share, as in qx(2012), only names the table.
        int distinctYears = headers
            .Values.SelectMany(over => over)
            .Select(YearCell.ReadHeader)
            .OfType<int>()
            .Distinct()
            .Count();
        Func<string, int?> yearIn = distinctYears > 1 ? YearCell.ReadHeader : YearCell.Read;

        var ranked = new List<(RateColumn Column, int Rank)>();
        foreach ((int index, List<string> over) in headers)
        {
            Quantity headed = Quantities.Of(over, hasPersonYears);
            Quantity quantity = headed == Quantity.Unstated ? labelled : headed;
            int? year = over.Select(yearIn).FirstOrDefault(year => year is not null);
            var column = new RateColumn(index, quantity, block.Headers.ChoiceOf(index), sexes.Of(over), year)
            {
                Series = string.Join(
                    '\n',
                    over.Select(header =>
                        header.Replace($"{year}+", "").Replace($"{year}.0", "").Replace($"{year ?? 0}", "")
                    )
                ),
            };
            bool isBeforeKeys = index < block.KeyColumn && columns[^1] > block.KeyColumn;
            bool isCode = headed == Quantity.Unstated && CodeHeader().IsMatch(block.Headers.Name(index));
            ranked.Add((column, isBeforeKeys || isCode ? RankOfNoUse : RankOf(quantity, wanted)));
        }

        ILookup<string?, int> ranksBySex = ranked.ToLookup(each => each.Column.Sex?.Name, each => each.Rank);
        int best = ranked.Select(each => each.Rank).DefaultIfEmpty().Min();
        return ranked.ConvertAll(each =>
            each.Column with
            {
                IsSecondary = each.Rank > (each.Column.Sex is { } sex ? ranksBySex[sex.Name].Min() : best),
            }
        );
    }

    // Lower is better. Central rates and scales rank with a column that says nothing, so the caller is asked which is meant.
    private static int RankOf(Quantity quantity, Quantity? wanted) =>
        quantity switch
        {
            _ when quantity == wanted => -2,
            Quantity.Unstated when wanted is not null => -1,
            Quantity.DeathRate => 0,
            Quantity.SurvivalRate => 1,
            Quantity.Survivors => 2,
            Quantity.Other => RankOfNoUse,
            _ => 3,
        };

    // Statistical offices' exports carry numbers that are codes.
    [GeneratedRegex(@"^(id|code|coordinate|decimals|unit_mult)$|[\s_](id|code)$", RegexOptions.IgnoreCase)]
    private static partial Regex CodeHeader();
}
