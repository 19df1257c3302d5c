using System.Globalization;
using System.Text;

namespace PricingGrid.Cli;

/// <summary>One day's curve of the US Treasury, in the file that holds it.</summary>
/// <param name="Series"><c>treasury</c> or <c>treasury-real</c>.</param>
/// <param name="Path">The kept file of its year.</param>
/// <param name="Date">The day.</param>
internal sealed record TreasuryDay(string Series, string Path, DateOnly Date)
{
    public string Description => $"{TreasuryCurves.TitleOf(Series)} of {Date:O}";

    /// <summary>What reads this day from its file. The first days of January, and real yields near zero, would otherwise leave doubt.</summary>
    public Selection Select(Selection chosen)
    {
        var selection = new Selection
        {
            Kind = "CURVE_KIND_PAR_SEMIANNUAL",
            Unit = "UNIT_PERCENT",
            DateOrder = "DATE_ORDER_MONTH_FIRST",
        };
        selection.MergeFrom(chosen);
        selection.Date = $"{Date:O}";
        return selection;
    }
}

/// <summary>
/// The US Treasury's daily par curves, which it publishes in a file for each year. A year's file grows every business day,
/// so it is downloaded again whenever the kept copy may lack the day that is wanted.
/// </summary>
/// <param name="series"><c>treasury</c> or <c>treasury-real</c>.</param>
/// <param name="downloads">Fetches and keeps the files.</param>
/// <param name="today">Decides which year is the latest.</param>
internal sealed class TreasuryCurves(string series, Downloads downloads, DateOnly today)
{
    public const string Nominal = "treasury";
    public const string Real = "treasury-real";

    private const int FirstYear = 1990;
    private const string MirrorVariable = "PRICINGGRID_TREASURY_URL";
    private const string DefaultAddress =
        "https://home.treasury.gov/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv/{year}/all?type={type}&field_tdr_date_value={year}&page&_format=csv";

    // With a kept copy to fall back on, a network that swallows requests should not hold the command up for long.
    private static readonly TimeSpan PatienceWithCopy = TimeSpan.FromSeconds(15);

    public DateOnly Today => today;

    public static bool IsName(string name) => name is Nominal or Real;

    public static string TitleOf(string series) => $"the US Treasury's {(series == Real ? "real " : "")}par yields";

    /// <summary>The newest curve. In early January, while the year's file is still empty, that is last year's last.</summary>
    public Task<TreasuryDay> LatestAsync(CancellationToken cancellation) => LastUpToAsync(today, cancellation);

    /// <summary>The curve of exactly this day.</summary>
    public async Task<TreasuryDay> OnAsync(DateOnly date, CancellationToken cancellation)
    {
        if (date > today.AddDays(1) || date.Year < FirstYear)
            throw new BadRequestException("--date", $"{date:O} is not a day from {FirstYear} to today.");
        TreasuryDay last = await FreshUpToAsync(date, cancellation);
        return last.Date == date
            ? last
            : throw new BadRequestException(
                "--date",
                $"There is no curve of {series} for {date:O}. The last day before it is {last.Date:O}."
            );
    }

    /// <summary>The curve of this day, or else of the last day before it that has one. Offline, it is the last that is kept.</summary>
    public async Task<TreasuryDay> LastUpToAsync(DateOnly date, CancellationToken cancellation)
    {
        try
        {
            return await FreshUpToAsync(date, cancellation);
        }
        catch (DownloadException failure) when (LastKept(date) is { } kept)
        {
            TextTable.Warn([
                $"Could not download {TitleOf(series)}: {failure.Cause} The kept curve of {kept.Date:O} is used.",
            ]);
            return kept;
        }
    }

    /// <summary>The days of a file that have any rate. Null if it is not a file of daily curves.</summary>
    private static List<DateOnly>? DaysOf(byte[] content)
    {
        string[] lines = Encoding
            .UTF8.GetString(content)
            .TrimStart('\uFEFF')
            .Replace("\"", "")
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (lines.Length > 0 && !lines[0].StartsWith("Date,", StringComparison.OrdinalIgnoreCase))
            return null;

        List<DateOnly> days = [];
        foreach (string[] cells in lines.Skip(1).Select(line => line.Split(',', 2)))
        {
            string[] formats = ["M/d/yyyy", "M/d/yy", "yyyy-MM-dd"];
            bool isDay = DateOnly.TryParseExact(
                cells[0],
                formats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out DateOnly day
            );
            if (isDay && cells is [_, var rates] && rates.Any(char.IsAsciiDigit))
                days.Add(day);
        }

        return days;
    }

    private async Task<TreasuryDay> FreshUpToAsync(DateOnly date, CancellationToken cancellation)
    {
        await RefreshAsync(date, cancellation);
        if (LastKept(date.Year, date) is null)
            await RefreshAsync(new DateOnly(date.Year - 1, 12, 31), cancellation);
        return LastKept(date)
            ?? throw downloads.Failure(
                FileOf(date.Year),
                $"there is no curve up to {date:O}, in that year or the one before."
            );
    }

    private string FileNameOf(int year) => $"us-{series}-{year}.csv";

    private PublishedFile FileOf(int year)
    {
        string type = series == Real ? "daily_treasury_real_yield_curve" : "daily_treasury_yield_curve";
        Uri address = downloads.Address(MirrorVariable, DefaultAddress, ("{year}", $"{year}"), ("{type}", type));
        if (series == Real && address == downloads.Address(MirrorVariable, DefaultAddress, ("{year}", $"{year}")))
            throw new BadRequestException(
                MirrorVariable,
                "It must have {type} in it, to tell real yields from nominal ones."
            );
        return new PublishedFile($"{TitleOf(series)} for {year}", address, FileNameOf(year));
    }

    private List<DateOnly> KeptDays(int year)
    {
        string path = downloads.PathOf(FileNameOf(year));
        if (!File.Exists(path))
            return [];
        return DaysOf(Files.Read(path))
            ?? throw new BadRequestException(
                path,
                "It is not the Treasury's CSV file of daily rates. Delete or replace it."
            );
    }

    private TreasuryDay? LastKept(DateOnly date) => LastKept(date.Year, date) ?? LastKept(date.Year - 1, date);

    private TreasuryDay? LastKept(int year, DateOnly date) =>
        KeptDays(year).Where(day => day <= date).Cast<DateOnly?>().Max() is { } last
            ? new TreasuryDay(series, downloads.PathOf(FileNameOf(year)), last)
            : null;

    /// <summary>Downloads the file of this day's year, unless the kept copy already reaches the day.</summary>
    private async Task RefreshAsync(DateOnly date, CancellationToken cancellation)
    {
        if (KeptDays(date.Year).Any(day => day >= date))
            return;

        PublishedFile file = FileOf(date.Year);
        TimeSpan patience =
            LastKept(date) is null || downloads.Patience < PatienceWithCopy ? downloads.Patience : PatienceWithCopy;
        byte[] content;
        try
        {
            content = await downloads.GetAsync(file, patience, cancellation);
        }
        catch (DownloadException failure) when (failure.IsMissing)
        {
            // A mirror has no file for a year that has no rates yet.
            return;
        }

        List<DateOnly> days = DaysOf(content)
            ?? throw downloads.Failure(file, "what came is not a CSV file of daily rates.");
        if (days.Count > 0)
            await downloads.KeepAsync(file, content, cancellation);
    }
}
