fptsched.mount(document.getElementById("plan"), JSON.parse(document.getElementById("display").textContent));
