using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>The curves of a sheet: a row for each day under a header of terms, or a column for each curve beside the terms.</summary>
internal static partial class GridCurves
{
    public static IEnumerable<Candidate<YieldCurve>> In(LoadedSheet sheet, Reading reading)
    {
        var parts = BlockFinder
            .Find(sheet, RowKey.Date)
            .Select(block => (Block: block, Curves: ByDay(block, reading)))
            .Where(part => part.Curves.Count > 0)
            .ToList();
        if (parts.Count == 0)
            parts =
            [
                .. BlockFinder
                    .Find(sheet, RowKey.Term)
                    .Select(block => (Block: block, Curves: ByColumn(block, reading)))
                    .Where(part => part.Curves.Count > 0),
            ];
        return parts.SelectMany(
            (part, i) =>
            {
                var choice = Choice.OfPart(i + 1, $"from {part.Block.Rows[0].Place(part.Block.KeyColumn)}");
                return part.Curves.Select(curve => curve with { Sheet = Choice.Of(sheet.Name), Part = choice });
            }
        );
    }

    private static List<Candidate<YieldCurve>> ByDay(Block block, Reading reading)
    {
        var headers = block.Headers;
        var terms = block
            .Columns.Select(column => (Column: column, Years: TermCell.Read(headers.Name(column), headers.Key)))
            .Where(term => term.Years is not null)
            .ToDictionary(term => term.Column, term => term.Years!.Value);
        if (terms.Count == 0)
            return [];
        return
        [
            .. Days.Group(block.Rows, block.KeyColumn, reading)
                .Select(day => new Candidate<YieldCurve>(reading.FileName, () =>
                {
                    block.WarnOfLeftOut(block.FigureColumns.Except(terms.Keys), RowKey.Term.Noun, reading);
                    int[] columns = [.. terms.Keys];
                    return Read(
                        block,
                        day,
                        columns,
                        (_, column) => terms[column],
                        Conventions.OfDays(block, columns),
                        reading
                    );
                }) { Date = new Choice(day.Key) }),
        ];
    }

    private static List<Candidate<YieldCurve>> ByColumn(Block block, Reading reading)
    {
        var headers = block.Headers;
        var dates = block
            .Columns.Cast<int?>()
            .FirstOrDefault(column => block.Rows.All(row => RowKey.Date.Read(row[column!.Value]) is not null));
        List<(Choice? Date, IEnumerable<GridRow> Rows)> days = dates is null
            ? [(null, block.Rows)]
            :
            [
                .. Days.Group(block.Rows, dates.Value, reading)
                    .Select(day => ((Choice?)new Choice(day.Key), day.AsEnumerable())),
            ];
        var columns = block
            .FigureColumns.Where(column => column != dates && !NotYields().IsMatch(headers.Name(column)))
            .Select(column => (Index: column, Choice: headers.ChoiceOf(column)))
            .ToList();
        return
        [
            .. days.SelectMany(day =>
                columns.Select(column => new Candidate<YieldCurve>(reading.FileName, () =>
                    Read(
                        block,
                        day.Rows,
                        [column.Index],
                        (row, _) => TermCell.Read(row[block.KeyColumn], headers.Key)!.Value,
                        Conventions.OfColumn(block, column.Index),
                        reading
                    )
                )
                {
                    Date = day.Date,
                    Column = column.Choice,
                })
            ),
        ];
    }

    private static YieldCurve Read(
        Block block,
        IEnumerable<GridRow> rows,
        int[] columns,
        Func<GridRow, int, double> years,
        Conventions stated,
        Reading reading
    )
    {
        var figures = block
            .Numbers(rows, columns, reading)
            .ConvertAll(cell => new Figure(
                years(cell.Row, cell.Column),
                0,
                cell.Number.Value,
                cell.Number.Unit,
                cell.Row.Place(cell.Column)
            ));
        var blank = rows.SelectMany(row =>
                columns
                    .Where(column => NumberCell.IsMissing(row[column]))
                    .Select(column => $"{years(row, column):0.####}")
            )
            .ToList();
        if (blank.Count > 0)
            reading.Warn(
                $"These terms, in years, have no rate and are left out: {Refusal.Shorten(string.Join(", ", blank), 200)}."
            );
        return figures.Exists(figure => figure.Key > 0)
            ? CurvePoints.Of(figures, stated, reading)
            : throw Refusal.OfContent(
                $"The curve at row {rows.First().Number} has no rates. If the market was closed, choose another date."
            );
    }

    [GeneratedRegex(@"discount.?factor|^df$|price|forward|^fwd", RegexOptions.IgnoreCase)]
    private static partial Regex NotYields();
}
