using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace PricingGrid.SystemTests;

/// <summary>Stands in for the publishers on a loopback port, with made-up figures in files of their shapes.</summary>
internal sealed class Mirror : IAsyncDisposable
{
    public const string Nominal = "daily_treasury_yield_curve";

    private readonly WebApplication app;

    private Mirror()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        app = builder.Build();
        app.Run(AnswerAsync);
    }

    /// <summary>The text of each file, by its path.</summary>
    public ConcurrentDictionary<string, string> Files { get; } = [];

    /// <summary>The host and path of each request, in order.</summary>
    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>If set, it answers every request.</summary>
    public RequestDelegate? Fault { get; set; }

    public string Address => app.Urls.Single();

    public Dictionary<string, string> Variables =>
        new()
        {
            ["PRICINGGRID_SOA_URL"] = $"{Address}/t{{id}}.xml",
            ["PRICINGGRID_TREASURY_URL"] = $"{Address}/{{year}}/{{type}}",
            ["no_proxy"] = "127.0.0.1",
        };

    public static async Task<Mirror> StartAsync()
    {
        var mirror = new Mirror();
        await mirror.app.StartAsync(Token);
        return mirror;
    }

    /// <summary>A year's file as the Treasury writes it: the newest day first, and here one par yield for every term.</summary>
    public static string Curves(params (DateOnly Day, double Percent)[] days) =>
        "Date,\"6 Mo\",\"1 Yr\",\"10 Yr\",\"30 Yr\"\n"
        + string.Concat(
            days.OrderByDescending(each => each.Day)
                .Select(each =>
                    $"{each.Day:MM/dd/yyyy},{string.Join(',', Enumerable.Repeat($"{each.Percent:0.00}", 4))}\n"
                )
        );

    public void AddCurves(params (DateOnly Day, double Percent)[] days)
    {
        foreach (var year in days.GroupBy(each => each.Day.Year))
            Files[$"/{year.Key}/{Nominal}"] = Curves([.. year]);
    }

    public void AddTable(int number, string contentType, int firstAge, IEnumerable<double> values)
    {
        string cells = string.Concat(values.Select((value, i) => $"<Y t='{firstAge + i}'>{value:0.########}</Y>"));
        Files[$"/t{number}.xml"] = $"""
            <XTbML><ContentClassification><ContentType>{contentType}</ContentType><TableName>Made-up table {number}</TableName></ContentClassification>
            <Table><MetaData><ScalingFactor>0</ScalingFactor><AxisDef id='Age'><AxisName>Age</AxisName></AxisDef></MetaData>
            <Values><Axis>{cells}</Axis></Values></Table></XTbML>
            """;
    }

    /// <summary>Tables and scales under the numbers that <c>us-annuity</c> names. Women live four years longer.</summary>
    public void AddAnnuityTables()
    {
        static IEnumerable<double> Rates(int lastAge) =>
            Enumerable.Range(40, lastAge - 39).Select(age => Math.Exp((age - lastAge) / 10.0));

        AddTable(2581, "Annuitant Mortality", 40, Rates(lastAge: 110));
        AddTable(2582, "Annuitant Mortality", 40, Rates(lastAge: 114));
        AddTable(2583, "Projection Scale", 40, Enumerable.Repeat(0.015, 60).Append(0));
        AddTable(2584, "Projection Scale", 40, Enumerable.Repeat(0.01, 60).Append(0));
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        Requests.Enqueue($"{context.Request.Host}{context.Request.Path}");
        if (Fault is not null)
            await Fault(context);
        else if (Files.TryGetValue(context.Request.Path, out string? text))
            await context.Response.Body.WriteAsync(Encoding.UTF8.GetBytes(text));
        else
            context.Response.StatusCode = StatusCodes.Status404NotFound;
    }
}
