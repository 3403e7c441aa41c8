// Streamlit adds a history entry for every change of a setting. Keep one for each page instead,
// so that the browser's Back button leaves the page.
export default function () {
  history.pushState = function (state, title, url) {
    const samePage = new URL(url, location).pathname === location.pathname;
    History.prototype[samePage ? "replaceState" : "pushState"].call(this, state, title, url);
  };
}
