using Google.Protobuf.Collections;
using SpreadCheetah;
using static PricingGrid.Formats.FigureFormat;

namespace PricingGrid.Formats;

/// <summary>A valuation as a workbook: its summary, groups, cash flows, scenarios and rows, and a sheet that states how it was made.</summary>
internal sealed class ValuationReport
{
    // Groups have columns of their own for cash flows and scenarios, unless there are more than this.
    private const int MaxGroupColumns = 100;
    private const int MaxScenariosInSummary = 12;

    // A report with more figures than this is streamed, and so cannot be given a layout for printing.
    private const int MaxFiguresToLayOut = 100_000;

    private readonly ReportSheets sheets;
    private readonly ValuationRequest request;
    private readonly ValuationResponse summary;
    private readonly double moneyWidth;

    private ValuationReport(ReportSheets sheets, ValuationRequest request, ValuationResponse summary)
    {
        this.sheets = sheets;
        this.request = request;
        this.summary = summary;
        double largest = Book.Scenarios.Select(scenario => scenario.Value).Append(Book.Value).Append(Book.Income).Max();
        moneyWidth = ReportSheets.WidthFor(largest);
    }

    private ValuationTotals Book => summary.Total;

    private RepeatedField<ValuationTotals> GroupsInColumns =>
        summary.Groups.Count <= MaxGroupColumns ? summary.Groups : [];

    /// <param name="request">What was submitted; its contracts are not read.</param>
    /// <param name="summary">The job's summary.</param>
    /// <param name="rows">The job's results.</param>
    /// <param name="provenance">Its basis and engine.</param>
    /// <param name="output">Takes the workbook.</param>
    /// <param name="cancellation">Stops it.</param>
    public static async Task WriteAsync(
        ValuationRequest request,
        ValuationResponse summary,
        IAsyncEnumerable<ResultBlock> rows,
        Provenance provenance,
        Stream output,
        CancellationToken cancellation
    )
    {
        long columns = summary.Columns.Count + summary.Total.Scenarios.Count + 20;
        bool isSmall = columns * (summary.Total.Contracts + summary.Total.Errors) <= MaxFiguresToLayOut;
        using var inMemory = new MemoryStream();
        var options = new SpreadCheetahOptions { DocumentProperties = null };
        await using (
            Spreadsheet workbook = await Spreadsheet.CreateNewAsync(isSmall ? inMemory : output, options, cancellation)
        )
        {
            var sheets = new ReportSheets(workbook, cancellation);
            var report = new ValuationReport(sheets, request, summary);
            await report.AddSummaryAsync();
            await report.AddGroupsAsync();
            await report.AddCashFlowsAsync();
            await report.AddScenariosAsync();
            await new ValuationRowsSheet(workbook, sheets, summary, report.moneyWidth).AddAsync(rows, cancellation);
            await ProvenanceSheet.AddAsync(
                workbook,
                "Basis",
                ValuationFacts.Sections(request, summary, provenance),
                cancellation
            );
            await workbook.FinishAsync(cancellation);
        }

        if (!isSmall)
            return;
        WorkbookLook.FitToPageWidth(inMemory);
        inMemory.Position = 0;
        await inMemory.CopyToAsync(output, cancellation);
    }

    private async Task AddSummaryAsync()
    {
        await sheets.StartAsync("Summary", [36, moneyWidth + 2, moneyWidth + 2, moneyWidth + 2], isTable: false);
        string date = request.Basis.ValuationDate;
        await sheets.AddTitleAsync(date.Length > 0 ? $"Valuation at {date}" : "Valuation");
        if (ValuationFigures.DescribeErrors(Book) is { } errors)
            await sheets.AddNoteAsync($"{errors} The sheet Rows gives each reason.", isAlarm: true);
        string warnings = summary.Warnings.Count == 1 ? "1 warning" : $"{summary.Warnings.Count} warnings";
        await sheets.AddNoteAsync($"The sheet Basis has the assumptions, how each column was read, and {warnings}.");

        await sheets.AddAsync();
        await sheets.AddHeadingsAsync("Whole book", "");
        foreach (TotalsFigure figure in ValuationFigures.OfTotals(Book))
        {
            bool isMain = figure.Label == "Value";
            await sheets.AddAsync(
                sheets.Text(figure.Label, isMain),
                sheets.Figure(figure.Of(Book), figure.Format, isMain)
            );
        }

        if (Book.Scenarios.Count is > 0 and <= MaxScenariosInSummary)
        {
            await sheets.AddAsync();
            await sheets.AddHeadingsAsync("Scenario", ">Value", ">Change", ">Change, %");
            foreach (ScenarioValue scenario in Book.Scenarios)
                await sheets.AddAsync(CellsOf(scenario));
            if (ValuationFigures.DescribeShifts(request) is { } shifts)
                await sheets.AddNoteAsync(shifts);
        }

        if (summary.Longevity is { } longevity)
            await AddLongevityAsync(longevity);
    }

    private async Task AddLongevityAsync(LongevityResult longevity)
    {
        await sheets.AddAsync();
        await sheets.AddHeadingsAsync("Longevity risk", ">Value", ">Change, %", ">Standard error");
        foreach ((string label, Estimate estimate) in ValuationFigures.OfLongevity(longevity, request.Longevity))
            await sheets.AddAsync(
                sheets.Text(label),
                sheets.Figure(estimate.Value, Money),
                sheets.Figure(ValuationFigures.ShareOf(Book, estimate.Value - Book.Value), PercentChange),
                sheets.Figure(estimate.StandardError, Money)
            );
    }

    private StyledCell[] CellsOf(ScenarioValue scenario) =>
        [
            sheets.Text(scenario.Name),
            sheets.Figure(scenario.Value, Money),
            sheets.Figure(scenario.Change, Change),
            sheets.Figure(ValuationFigures.ShareOf(Book, scenario.Change), PercentChange),
        ];

    private async Task AddGroupsAsync()
    {
        IReadOnlyList<TotalsFigure> figures = ValuationFigures.OfTotals(Book);
        ValueTask AddAsync(string name, ValuationTotals totals, bool isBold) =>
            sheets.AddAsync([
                sheets.Text(name, isBold),
                .. figures.Select(figure => sheets.Figure(figure.Of(totals), figure.Format, isBold)),
            ]);

        double nameWidth = ReportSheets.WidthFor(summary.Groups.Select(ValuationFigures.NameOf).Append("Whole book"));
        await sheets.StartAsync(
            "Groups",
            [nameWidth, .. figures.Select(figure => figure.Format == Money ? moneyWidth : 14)]
        );
        await sheets.AddHeadingsAsync(["Group", .. figures.Select(figure => $">{figure.Label}")]);
        foreach (ValuationTotals group in summary.Groups)
            await AddAsync(ValuationFigures.NameOf(group), group, isBold: false);
        await AddAsync("Whole book", Book, isBold: true);
    }

    private async Task AddCashFlowsAsync()
    {
        double perYear = ValuationFigures.PeriodsPerYear(request);
        FigureFormat time = perYear == 1 ? Count : Years;
        await sheets.StartAsync("Cash flows", [11, 11, .. Enumerable.Repeat(moneyWidth, 4 + GroupsInColumns.Count)]);
        await sheets.AddHeadingsAsync([
            ">From, years",
            ">To, years",
            ">Income",
            ">Death benefits",
            ">Expenses",
            ">Total, not discounted",
            .. GroupsInColumns.Select(group => $">Total of {ValuationFigures.NameOf(group)}"),
        ]);
        foreach ((int period, PeriodCashFlow flow) in Book.CashFlows.Index())
            await sheets.AddAsync([
                sheets.Figure(period / perYear, time),
                sheets.Figure((period + 1) / perYear, time),
                sheets.Figure(flow.Income, Money),
                sheets.Figure(flow.DeathBenefit, Money),
                sheets.Figure(flow.Expenses, Money),
                sheets.Figure(flow.Total(), Money, isBold: true),
                .. GroupsInColumns.Select(group =>
                    sheets.Figure(group.CashFlows.ElementAtOrDefault(period)?.Total() ?? 0, Money)
                ),
            ]);
    }

    private async Task AddScenariosAsync()
    {
        var basis = new ScenarioValue
        {
            Name = "The basis",
            Value = Book.Value,
            Change = 0,
        };
        double nameWidth = ReportSheets.WidthFor(Book.Scenarios.Append(basis).Select(scenario => scenario.Name));
        await sheets.StartAsync("Scenarios", [nameWidth, .. Enumerable.Repeat(moneyWidth, 4 + GroupsInColumns.Count)]);
        await sheets.AddHeadingsAsync([
            "Scenario",
            ">Value",
            ">Change",
            ">Change, %",
            ">Change from the row above",
            .. GroupsInColumns.Select(group => $">Value of {ValuationFigures.NameOf(group)}"),
        ]);
        await sheets.AddAsync([
            .. CellsOf(basis),
            sheets.Figure(null, Change),
            .. GroupsInColumns.Select(group => sheets.Figure(group.Value, Money)),
        ]);
        foreach ((int index, ScenarioValue scenario) in Book.Scenarios.Index())
            await sheets.AddAsync([
                .. CellsOf(scenario),
                sheets.Figure(scenario.Value - (index == 0 ? basis : Book.Scenarios[index - 1]).Value, Change),
                .. GroupsInColumns.Select(group => sheets.Figure(group.Scenarios[index].Value, Money)),
            ]);
    }
}
