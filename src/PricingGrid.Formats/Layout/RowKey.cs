using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>What heads each row of figures: an age, a term or a date. It holds the evidence by which a column is known for one.</summary>
/// <param name="Noun">Its name in messages, with the article.</param>
/// <param name="Header">Matches a header that says what the column is.</param>
/// <param name="LesserHeader">Matches a header that only hints at it, and counts where no column has a plain one.</param>
/// <param name="Read">A cell's place in the order of keys, or null if it is no key.</param>
/// <param name="Run">Whether a column of bare numbers runs as such keys do.</param>
internal sealed partial record RowKey(
    string Noun,
    Regex Header,
    Regex LesserHeader,
    Func<string, double?> Read,
    Func<List<double>, bool> Run
)
{
    private const string AgeWords =
        "ages?|âge|alter|altersjahr|edad|età|eta|idade|leeftijd|ålder|alder|wiek|věk|vek|ikä|yaş|umur|usia|возраст|年齢|年龄|年齡|연령|나이";
    private const string TermWords =
        "terms?|maturity|maturities|tenors?|years?|months?|(rest)?laufzeit|maturité|échéance|plazo";
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.Singleline | RegexOptions.ExplicitCapture;

    public static readonly RowKey Age = new(
        "an age",
        AgeHeader(),
        LesserAgeHeader(),
        cell => AgeCell.Read(cell),
        StepByOne
    );

    public static readonly RowKey Term = new("a term", TermHeader(), LesserTermHeader(), ReadTerm, RunAsTerms);

    public static readonly RowKey Date = new("a date", DateHeader(), DateHeader(), ReadDate, days =>
        Steps(days).Count > 0
    );

    public static readonly RowKey[] All = [Age, Term, Date];

    /// <summary>Whether a header says that its column holds something else, however its numbers run.</summary>
    public bool IsDeniedBy(string header) =>
        this != Date && (CounterHeader().IsMatch(header) || (this == Age ? TimeHeader() : AgeHeader()).IsMatch(header));

    private static double? ReadTerm(string cell) => TermCell.Read(cell)?.Years(TermUnit.Years);

    private static double? ReadDate(string cell) =>
        (Days.Read(cell, DateOrder.MonthFirst) ?? Days.Read(cell, DateOrder.DayFirst))?.DayNumber;

    private static List<double> Steps(List<double> values) =>
        [.. values.Zip(values.Skip(1), (value, next) => next - value).Where(step => step != 0)];

    // Two thirds, because a long layout starts again at each table. The codes 1 and 2 of a sex step by one too, but back and forth.
    private static bool StepByOne(List<double> ages)
    {
        List<double> steps = Steps(ages);
        int oneWay = Math.Max(steps.Count(step => step == 1), steps.Count(step => step == -1));
        return oneWay > 0 && 3 * oneWay >= 2 * steps.Count && ages.Distinct().Count() >= Math.Min(ages.Count / 2, 5);
    }

    // Rates may rise too, but they seldom double from a year or more.
    private static bool RunAsTerms(List<double> terms)
    {
        List<double> steps = Steps(terms);
        int rising = steps.Count(step => step > 0);
        bool isOrdered = (rising > 0 && 4 * rising >= 3 * steps.Count) || (rising == 0 && steps.Count > 1);
        bool areRound = 2 * terms.Count(term => double.IsInteger(4 * term)) > terms.Count;
        return isOrdered && terms.Max() >= 1 && (areRound || terms.Max() >= 4 * terms.Min());
    }

    [GeneratedRegex(
        $$"""^#?\s*(\[?x\]?|row\\column|((exact|attained|att\.?|issue|entry|completed|vollendetes)[\s_]*)?({{AgeWords}})(?!\p{L}).{0,30})$""",
        Options
    )]
    private static partial Regex AgeHeader();

    [GeneratedRegex($$"""^(a[nl]b|y|x\s?\+\s?t|.{0,20}(?<!\p{L})({{AgeWords}})(?!\p{L}).{0,10})$""", Options)]
    private static partial Regex LesserAgeHeader();

    // EIOPA's CSV has "Country" over the terms, as the name of its header row. A term premium or a maturity date is no term.
    [GeneratedRegex(
        $$"""^#?\s*(t|country|({{TermWords}})(?!\p{L}|.*(rate|yield|premium|spread|structure|date)).{0,20})$""",
        Options
    )]
    private static partial Regex TermHeader();

    [GeneratedRegex(
        $$"""^(?!.*(rate|yield|premium|spread|structure|date|count))(.{0,20}(?<!\p{L}))?({{TermWords}}|days|weeks|ttm|time|horizon|duration|prazo|scadenza|looptijd|vencimiento|termyears|termmonths|jahre|monate|mois|meses)(?!\p{L}).{0,15}$""",
        Options
    )]
    private static partial Regex LesserTermHeader();

    [GeneratedRegex(@"^(.{0,20}[\s_])?(date|day|datum|fecha)$", Options)]
    private static partial Regex DateHeader();

    [GeneratedRegex(
        @"^(#|id|idx|index|row|line|no\.?|nr\.?|rank|unnamed.*|(scenario|sim|trial|path).*|.*[\s_]id)$",
        Options
    )]
    private static partial Regex CounterHeader();

    [GeneratedRegex(
        @"^(t|n|k|time|period|dur.*|(policy[\s_]*)?(year|month)|terms?|tenor|maturity.*|service.*)$",
        Options
    )]
    private static partial Regex TimeHeader();
}
