// Energy by phase, and against degree.

function phasePlot(device) {
  const y = data.phases.map((_, place) => place);
  const series = [
    ["worst device", colours.worst, data.phases.map((phase) => phase.max_energy)],
    ["mean", colours.mean, data.phases.map((phase) => phase.mean_energy)],
    [clip(data.names[device]), colours.chosen, data.phaseEnergy.map((energy) => energy[device])],
  ];
  showLegend("phases", series);
  const bars = series.map(([, color, x]) => ({ type: "bar", orientation: "h", x, y, marker: { color }, hovertemplate: "%{x:,.0f}<extra></extra>" }));
  return draw("phases", bars, {
    xaxis: { title: { text: "awake rounds" }, automargin: true, tickformat: ",~f" },
    yaxis: { autorange: "reversed", automargin: true, tickvals: y, ticktext: data.phases.map((phase) => label(clip(phase.name)) + " ") },
  });
}

function degreePlot() {
  const traces = data.roles.map(([, color, devices]) => {
    // Devices with the same degree and nearly the same energy would hide one another.
    const step = devices.reduce((top, device) => Math.max(top, data.energy[device]), 1) / 1000;
    const spots = new Map(devices.map((device) => [`${data.degree[device]} ${Math.round(data.energy[device] / step)}`, device]));
    return deviceMarkers([...spots.values()], data.degree, data.energy, { color, size: 7, opacity: 0.75 });
  });
  showLegend("degrees", data.roles.length > 1 ? data.roles : []);
  const wide = data.degree.some((degree) => degree > 20);
  const ticks = wide ? { type: "log", tickvals: [1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 3e4, 1e5] } : { dtick: 1 };
  return draw("degrees", traces, {
    xaxis: { title: { text: "degree" }, automargin: true, ...ticks },
    yaxis: { title: { text: "awake rounds" }, automargin: true, rangemode: "tozero", tickformat: ",~f" },
  });
}
