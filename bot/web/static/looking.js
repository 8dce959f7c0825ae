// The board that only reads.
import { openBoard } from "./board.js";

openBoard(`${location.search || "?"}&update`);
document.addEventListener("click", (event) => event.target.closest('a[href="#"]') && event.preventDefault());
