using System.Net;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using PricingGrid.Api;

namespace PricingGrid.SystemTests;

public sealed class TenantTests(GuardedServer guarded)
{
    private readonly Server server = guarded.Server;

    [Fact]
    public async Task No_method_shows_uses_cancels_or_deletes_what_is_another_tenants()
    {
        string owner = await guarded.NewKeyAsync("owner"),
            other = await guarded.NewKeyAsync();
        using var client = new PricingGridClient(
            new()
            {
                Address = new(server.GrpcAddress),
                TokenSource = _ => Task.FromResult(guarded.Issuer.Issue("owner")),
            }
        );
        string table = (
            await client.Tables.ImportTableAsync(
                new() { FileName = "own.csv", Content = ByteString.CopyFromUtf8("age,qx\n100,0.25\n101,0.5\n102,1\n") },
                cancellationToken: Token
            )
        )
            .Table
            .Id;
        string curve = (
            await client.Curves.ImportCurveAsync(
                new()
                {
                    FileName = "own.csv",
                    Content = ByteString.CopyFromUtf8("years,rate\n1,0.02\n10,0.03\n"),
                    Select = new() { Kind = "CURVE_KIND_ZERO_FORCE" },
                },
                cancellationToken: Token
            )
        ).Curve.Id;
        string basis =
            $$"""{ "mortality": { "table": { "id": "{{table}}" } }, "interest": { "curveId": "{{curve}}" } }""";
        var book = Message<SubmitJobRequest>(
            $$"""{ "requestId": "same", "bulk": { "basis": {{basis}}, "quotes": [{ "contract": { "annuitant": { "age": 100 } }, "premium": 1 }] } }"""
        );
        string job = "";
        Assert.Single(await client.RunJobAsync(book, submitted => job = submitted.Id, Token).ToListAsync(Token));
        var saved = new CreateBasisRequest { Name = "own-basis", Basis = Message<Basis>(basis) };
        await client.Bases.CreateBasisAsync(saved, cancellationToken: Token);
        Dictionary<string, string> ids = new()
        {
            ["BasisService"] = saved.Name,
            ["JobService"] = job,
            ["PageService"] = job,
            ["TableService"] = table,
            ["CurveService"] = curve,
        };

        // The owner calls first each time, so the other finds every cache filled.
        foreach (
            MethodDescriptor method in Rpcs.All.Where(method =>
                method.InputType.FindFieldByName("basis")?.MessageType == Basis.Descriptor
            )
        )
        {
            Assert.DoesNotContain(
                "no stored",
                (await server.CallAsync(method, owner, $$"""{ "basis": {{basis}} }""")).Text
            );
            Assert.Matches(
                "(?s)no stored table.*no stored curve",
                (await server.CallAsync(method, other, $$"""{ "basis": {{basis}} }""")).Text
            );
        }

        foreach (MethodDescriptor method in Rpcs.All.Where(IsListOfStoredItems))
        {
            Assert.Contains(ids[method.Service.Name], (await server.CallAsync(method, owner)).Text);
            Assert.Equal((StatusCode.OK, "{ }"), await server.CallAsync(method, other));
        }

        Assert.Contains(
            "no stored table",
            (await server.CallAsync(JobService.Descriptor.FindMethodByName("SubmitJob"), other, book.ToString())).Text
        );
        Assert.NotEqual(
            job,
            (
                await server.Jobs.SubmitJobAsync(
                    new() { RequestId = "same", Sweep = Grid(2, 2) },
                    Rpcs.Bearer(other),
                    cancellationToken: Token
                )
            )
                .Job
                .Id
        );
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await server.SendAsync(HttpMethod.Get, $"/v1/jobs/{job}/results.csv", other)).StatusCode
        );
        foreach (
            MethodDescriptor method in Rpcs
                .All.Where(method => !method.IsClientStreaming && method.InputType.FindFieldByName("id") is not null)
                .OrderBy(method => method.Name == "DeleteJob")
        )
        {
            string id = ids[method.Service.Name],
                request = $$"""{ "id": "{{id}}" }""";
            Assert.Equal(
                (method.Name, StatusCode.NotFound),
                (method.Name, (await server.CallAsync(method, other, request)).Code)
            );
            if (method.Route() is var (verb, path))
                Assert.Equal(
                    HttpStatusCode.NotFound,
                    (await server.SendAsync(verb, path.Replace("{id}", id), other)).StatusCode
                );

            // A book has no plot, but only its owner learns that.
            Assert.Equal(
                (method.Name, method.Name == "GetPlot" ? StatusCode.InvalidArgument : StatusCode.OK),
                (method.Name, (await server.CallAsync(method, owner, request)).Code)
            );
        }
    }

    [Fact]
    public async Task A_finished_book_names_its_engine_and_is_made_again_from_its_stored_request()
    {
        using var client = new PricingGridClient(
            new() { Address = new(server.GrpcAddress), Key = await guarded.NewKeyAsync() }
        );
        string id = "";
        List<ResultBlock> first = await client
            .RunJobAsync(
                new() { Bulk = Books.Upload(Books.Csv(rows: 300), Measure.MinForce) },
                job => id = job.Id,
                Token
            )
            .ToListAsync(Token);

        GetSubmissionResponse part = await client.Jobs.GetSubmissionAsync(new() { Id = id }, cancellationToken: Token);
        Bulk again = part.Request.Bulk;
        Assert.NotEqual(0, part.NextOffset);
        while (part.NextOffset > 0)
        {
            part = await client.Jobs.GetSubmissionAsync(
                new() { Id = id, Offset = part.NextOffset },
                cancellationToken: Token
            );
            again.Quotes.Add(part.Request.Bulk.Quotes);
        }

        Assert.Equal(
            first,
            await client.RunJobAsync(new() { Bulk = again }, cancellationToken: Token).ToListAsync(Token)
        );
        using var call = client.Jobs.GetJobAsync(new() { Id = id }, cancellationToken: Token);
        Assert.Equal(
            (await call.ResponseHeadersAsync).GetValue("pricinggrid-engine-version"),
            Assert.Single((await call).Job.EngineVersions)
        );
    }

    // The examples are everyone's, and a list within one item is walked with the other methods that take an id.
    private static bool IsListOfStoredItems(MethodDescriptor method) =>
        method.Name.StartsWith("List", StringComparison.Ordinal)
        && method.Name != "ListExamples"
        && method.InputType.FindFieldByName("id") is null;
}
