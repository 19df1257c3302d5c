using System.Net;
using System.Text.Json.Nodes;

namespace PricingGrid.SystemTests;

public sealed class QueryParameterTests(SharedServer shared)
{
    [Theory]
    [InlineData("jobs?pageSize=x", "pageSize", "a whole number")]
    [InlineData("jobs?page_size=1.5", "page_size", "a whole number")]
    [InlineData("jobs?pageSize=", "pageSize", "a whole number")]
    [InlineData("jobs?pageSize=2147483648", "pageSize", "2,147,483,647")]
    [InlineData("jobs?pageSize=1&pageSize=2", "pageSize", "more than once")]
    [InlineData("jobs?state=DONE", "state", "JOB_STATE_SUCCEEDED")]
    [InlineData("jobs?state=9", "state", "JOB_STATE_SUCCEEDED")]
    [InlineData("jobs/any/submission?offset=x", "offset", "a whole number")]
    public async Task A_parameter_that_its_field_cannot_hold_is_refused_by_name(
        string route,
        string field,
        string cause
    )
    {
        using HttpResponseMessage response = await shared.Server.Http.GetAsync($"/v1/{route}", Token);

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        JsonNode answer = JsonNode.Parse(await response.Content.ReadAsStringAsync(Token))!;
        Assert.Equal(field, (string?)answer["details"]![0]!["fieldViolations"]![0]!["field"]);
        Assert.Contains(cause, (string?)answer["message"]);
    }

    [Theory]
    [InlineData("pageSize=2147483647&state=JOB_STATE_FAILED")]
    [InlineData("page_size=%2B1&state=4&pageToken=")]
    public async Task One_that_it_can_hold_is_served(string query)
    {
        using HttpResponseMessage response = await shared.Server.Http.GetAsync($"/v1/jobs?{query}", Token);

        Assert.Equal(HttpStatusCode.OK, response.StatusCode);
    }
}
