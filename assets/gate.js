/* Slider moves and the day-by-day run.
 *
 * A drag makes far more moves than a server can draw. The gate keeps one request in flight and
 * sends the latest values when it ends, whether it ended well or not.
 */
(function () {
  "use strict";
  const PLAY_INTERVAL = 350; // ms a day
  const RETRY_AFTER = 1500;
  const GIVE_UP_AFTER = 10000;

  let wanted = null; // {edits, day, revision}: what the user has asked for
  let unsent = false;
  let inFlight = false;
  let wasLoading = false;
  let served = {};
  let answered = null; // the serial of the last answer that ended a request
  let timer = null;
  let player = null;
  const afterSending = [];
  let send, setOffline;
  const watchers = new Map();

  function flush() {
    if (inFlight || !unsent) return;
    [unsent, inFlight] = [false, true];
    clearTimeout(timer);
    timer = setTimeout(failed, GIVE_UP_AFTER);
    const moves = { ...wanted, serial: performance.now() }; // Dash ignores a value equal to the last
    seirlab.prefetch(moves);
    send(moves);
    afterSending.splice(0).forEach((task) => task());
  }

  function want(changes) {
    wanted = { ...wanted, ...changes };
    unsent = true;
    flush();
  }

  function failed() {
    inFlight = false;
    setOffline(true);
    clearTimeout(timer);
    if (unsent) flush();
    else timer = setTimeout(() => want({}), RETRY_AFTER);
  }

  function succeeded() {
    inFlight = false;
    setOffline(false);
    clearTimeout(timer);
    document.body.classList.add("answered");
    if (served.size) document.body.dataset.chart = served.size;
    if (served.sliders) seirlab.presenter.show(served.sliders);
    document.body.classList.toggle("unsaved", Boolean(served.unsaved));
    if (!unsent) {
      watchers.forEach((slider, knob) => {
        if (knob in served.values) slider.setValue(served.values[knob]);
        slider.setEnded(served.ended?.includes(knob) ?? false);
      });
      if (served.lastDay !== seirlab.read("horizon")) seirlab.write("horizon", served.lastDay);
      seirlab.router.remember();
    }
    flush();
  }

  function pause() {
    clearInterval(player);
    player = null;
    document.body.classList.remove("playing");
  }

  function nextDay() {
    if (wanted.day === null || wanted.day >= served.lastDay) return pause();
    want({ day: wanted.day + 1 });
  }

  function play() {
    pause();
    player = setInterval(nextDay, PLAY_INTERVAL);
    document.body.classList.add("playing");
  }

  window.seirlab = window.seirlab ?? {};
  window.seirlab.gate = {
    connect(sender, offlineSetter) {
      [send, setOffline] = [sender, offlineSetter];
    },

    sync(moves, answer, loading) {
      if (moves && moves.revision !== wanted?.revision) {
        // The server has sent a new scenario, with all earlier moves in it.
        [wanted, unsent] = [moves, false];
        afterSending.splice(0).forEach((task) => setTimeout(task)); // no move is left to wait for
        pause();
        if (moves.autofit) setTimeout(() => seirlab.gate.act({ kind: "fit", apply: true }, "job"));
        document.body.classList.toggle("running", moves.day !== null);
      }
      if (answer && answer.serial !== answered) {
        [served, answered] = [{ ...served, values: {}, ...answer }, answer.serial];
        wasLoading = false;
        succeeded();
      } else if (wanted && wasLoading && !loading) {
        // An answer lands a moment after loading ends, so look again before calling it a failure.
        const before = answered;
        setTimeout(() => before === answered && !wasLoading && failed(), 250);
      }
      wasLoading = loading;
    },

    move(knob, value) {
      pause(); // or one drag would leave a change on each day that passes
      const day = wanted.day ?? 0;
      const others = wanted.edits.filter((edit) => edit[0] !== knob || edit[2] !== day);
      want({ edits: [...others, [knob, value, day]] });
    },

    /* Lets a slider follow what the server says of it. */
    watch(knob, slider) {
      watchers.set(knob, slider);
      return () => watchers.get(knob) === slider && watchers.delete(knob);
    },

    /* Sends an action or a job once Dash holds every move, so that none is lost. */
    act(action, store = "action") {
      const edits = () => (store === "action" ? seirlab.editor.unconfirmed() : {});
      const task = () => seirlab.write(store, { ...action, ...edits(), serial: performance.now() });
      if (unsent) afterSending.push(task);
      else task();
    },

    fileName: () => served.file,
    run: { next: () => (pause(), nextDay()), play, pause },
  };
})();
