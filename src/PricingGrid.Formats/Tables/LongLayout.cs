using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>The rows of one sex and one set of labels, in a block that lists many tables. They may still hold several years or durations.</summary>
/// <param name="Rows">In the file's order.</param>
/// <param name="Sex">Where a column names it.</param>
/// <param name="Labels">The cells of the other columns that tell the tables apart.</param>
/// <param name="Condition">The same, as <c>select.where</c> takes them.</param>
internal sealed record RowGroup(List<GridRow> Rows, Choice? Sex, string[] Labels, string Condition);

/// <summary>The columns of a block that say which table a row belongs to: its year, its sex, its duration and any other labels.</summary>
internal sealed partial class LongLayout
{
    private readonly Block block;
    private readonly List<int> yearColumns;
    private readonly int? sexColumn;
    private readonly List<int> labelColumns = [];

    public LongLayout(Block block, bool wantsBirthYears)
    {
        this.block = block;
        List<int> columns = [.. block.Columns.Except(block.Sheet.Filters.Keys)];
        yearColumns = columns.FindAll(IsYearColumn);
        YearColumn = yearColumns
            .Cast<int?>()
            .OrderBy(column => NamesBirth(column!.Value) != wantsBirthYears)
            .FirstOrDefault();
        HasSeveralYears = YearColumn is not null && block.Rows.DistinctBy(YearOf).Skip(1).Any();
        sexColumn = columns.Cast<int?>().FirstOrDefault(column => IsSexColumn(column!.Value));
        if (RepeatedKeys.Occur(block, block.Rows))
            DurationColumn = columns.Cast<int?>().FirstOrDefault(column => IsDurationColumn(column!.Value));

        int[] known = [.. new[] { YearColumn, sexColumn, DurationColumn }.OfType<int>()];
        labelColumns = RepeatedKeys.Labels(block, block.Rows, columns.Except(known).Where(IsText), known);
        FigureColumns =
        [
            .. block.FigureColumns.Except(known).Except(yearColumns).Where(column => !CountsYears(column)),
        ];
    }

    public int? YearColumn { get; }

    public bool HasSeveralYears { get; }

    /// <summary>Where each age has a row for each policy year.</summary>
    public int? DurationColumn { get; }

    /// <summary>The block's, without those that only label the rows.</summary>
    public int[] FigureColumns { get; }

    public List<RowGroup> Groups()
    {
        var sexes = new SexLabels(sexColumn is { } column ? block.Rows.Select(row => row[column]) : []);
        string SexCellOf(GridRow row) => sexColumn is { } column ? row[column] : "";
        string[] LabelsOf(GridRow row) => [.. labelColumns.Select(column => row[column])];
        return
        [
            .. from row in block.Rows
            group row by (Sex: SexCellOf(row), Labels: string.Join('\n', LabelsOf(row))) into rows
            let sex = sexColumn is null ? null : sexes.Of(rows.Key.Sex) ?? new Choice(rows.Key.Sex)
            let condition = RepeatedKeys.Condition(block, rows.First(), labelColumns)
            select new RowGroup([.. rows], sex, LabelsOf(rows.First()), condition),
        ];
    }

    public int YearOf(GridRow row) => YearCell.Read(row[YearColumn!.Value])!.Value;

    /// <summary>Whether a header or a title speaks of years of birth.</summary>
    public static bool NamesBirthYears(string text) => BirthWords().IsMatch(text);

    private bool NamesBirth(int column) => NamesBirthYears(block.Headers.Name(column));

    // A column of years needs no header before the ages.
    private bool IsYearColumn(int column) =>
        block.Rows.All(row => YearCell.Read(row[column]) is not null)
        && (
            YearHeader().IsMatch(block.Headers.Name(column))
            || NamesBirth(column)
            || column < block.KeyColumn
            || block.Rows.DistinctBy(row => row[column]).Count() * 2 <= block.Rows.Count
        );

    // The calendar year in which a life reaches each age.
    private bool CountsYears(int column) =>
        block.Rows.Count > 2
        && YearCell.Read(block.Rows[0][column]) is { } first
        && block.Rows.Index().All(each => YearCell.Read(each.Item[column]) == first + each.Index);

    // A column of sexes needs no header. A headed one may hold codes or "total" too.
    private bool IsSexColumn(int column)
    {
        if (SexHeader().IsMatch(block.Headers.Name(column)))
            return block.Rows.All(row => row[column].Length > 0);
        List<string> cells = [.. block.Rows.Select(row => row[column]).Distinct().Take(6)];
        var sexes = new SexLabels(cells);
        List<string?> named = cells.ConvertAll(cell => sexes.Of(cell)?.Name);
        // Labels such as "Male smoker" and "Male non-smoker" say more than the sex.
        return !named.Contains(null) && named.Distinct().Count() == cells.Count;
    }

    private bool IsDurationColumn(int column) =>
        DurationHeader().IsMatch(block.Headers.Name(column))
        && block.Rows.All(row => LongSelect.StepOf(row[column]) is not null)
        && block.Rows.Any(row => row[column] != block.Rows[0][column]);

    private bool IsText(int column) =>
        block.Rows.All(row => row[column].Length > 0 && !NumberCell.IsNumber(row[column]));

    [GeneratedRegex(
        @"(?<!\p{L})(year|yr|jahr|année|annee|año|ano|anno|jaar|år|period|periodo|time|ref_date)(?!\p{L})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex YearHeader();

    [GeneratedRegex(
        @"cohort|(?<!at )birth(?!day)|(?<!\p{L})(born|yob)(?!\p{L})|g[eé]n[eé]ra[tc]i[oó]n|geburtsjahr|jahrgang|naissance|nacimiento|nascita|geboortejaar",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex BirthWords();

    [GeneratedRegex(
        "^(sex|gender|geschlecht|sexe|sexo|sesso|geslacht|kön|køn|kjønn|género|genero)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SexHeader();

    [GeneratedRegex(
        @"^(t|dur(ation)?|(policy|select)[\s_]?(year|duration|period)|dauer|durée|duración)(?!\p{L})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DurationHeader();
}
