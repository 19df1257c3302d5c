namespace PricingGrid.Formats;

/// <summary>The age that heads a row of select rates.</summary>
internal enum RowAge
{
    /// <summary>A row follows one life: q[x], q[x]+1, …</summary>
    Issue,

    /// <summary>A row holds lives of one age: q[x], q[x−1]+1, …</summary>
    Attained,
}

/// <summary>The figures of a select table, as its file has them.</summary>
/// <param name="Select">Keyed by the row's age, with the policy year, from 0 or 1, as the step.</param>
/// <param name="Ultimate">Keyed by attained age.</param>
/// <param name="RowAge">What the keys of the select figures are.</param>
internal sealed record SelectFigures(List<Figure> Select, List<Figure> Ultimate, RowAge RowAge)
{
    /// <summary>For a table that marks no figures as ultimate: at each age, those of the latest policy year serve.</summary>
    public static SelectFigures EndingInUltimate(List<Figure> figures, RowAge rowAge, Reading reading)
    {
        if (figures.Count == 0)
            return new SelectFigures(figures, [], rowAge);
        int firstStep = figures.Min(figure => figure.Step);
        int lastStep = figures.Max(figure => figure.Step);
        int AttainedAge(Figure figure) => rowAge == RowAge.Issue ? figure.Age + figure.Step - firstStep : figure.Age;
        reading.Warn(
            "No rates are marked as ultimate, so those of the last policy year are taken for all later years."
        );

        // In a triangle every row runs to the last age, and the last policy year is reached by one row only.
        List<Figure> lastYear = figures.FindAll(figure => figure.Step == lastStep);
        bool isTriangle = 2 * lastYear.Count < figures.Count(figure => figure.Step == firstStep);
        IEnumerable<Figure> latest = isTriangle
            ? figures.GroupBy(AttainedAge).Select(age => age.MaxBy(figure => figure.Step)!)
            : lastYear;
        List<Figure> select = isTriangle ? figures : figures.FindAll(figure => figure.Step < lastStep);
        return new SelectFigures(
            select,
            [.. latest.Select(figure => figure with { Key = AttainedAge(figure) })],
            rowAge
        );
    }

    /// <summary>A row for each issue age, whose steps count from 0.</summary>
    public List<List<Figure>> ByIssueAge()
    {
        int firstStep = Select.Min(figure => figure.Step);
        IEnumerable<Figure> keyed = Select
            .Select(figure => figure with { Step = figure.Step - firstStep })
            .Select(figure => RowAge == RowAge.Attained ? figure with { Key = figure.Age - figure.Step } : figure);
        return [.. Figure.InOrder(keyed, "issue age").GroupBy(figure => figure.Age).Select(row => row.ToList())];
    }
}
