# Drives the explorer in headless Chromium, through chromedriver on loopback.

find_chromium <- function() {
  found <- Sys.which(c("chromium", "chromium-browser", "google-chrome"))
  if (nzchar(Sys.which("chromedriver"))) c(found[nzchar(found)], "")[[1]] else ""
}

# The first value of `code` that is neither FALSE, empty nor an error.
eventually <- function(code, seconds = 60) {
  code <- rlang::enquo(code)
  deadline <- Sys.time() + seconds
  repeat {
    value <- tryCatch(rlang::eval_tidy(code), error = function(e) NULL)
    if (length(value) > 0 && !isFALSE(value)) {
      return(value)
    }
    if (Sys.time() > deadline) stop("Timed out waiting for ", rlang::as_label(code))
    Sys.sleep(0.05)
  }
}

fetch <- function(url, method = "GET", body = NULL) {
  handle <- curl::new_handle(customrequest = method, noproxy = "*", timeout = 120)
  if (!is.null(body)) {
    curl::handle_setopt(handle, postfields = jsonlite::toJSON(body, auto_unbox = TRUE, digits = NA))
  }
  response <- curl::curl_fetch_memory(url, handle)
  if (response$status_code != 200) stop(rawToChar(response$content))
  response$content
}

# Starts explore() in another process, and returns its address. `...` goes to explore().
local_explorer <- function(load, path, ..., frame = parent.frame()) {
  port <- httpuv::randomPort()
  server <- callr::r_bg(function(load, path, port, ...) {
    load(path)
    pelagicmse::explore(..., port = port)
  }, list(rlang::set_env(load, baseenv()), path, port, ...), stdout = NULL, stderr = tempfile())
  withr::defer(server$kill(), frame)
  url <- paste0("http://127.0.0.1:", port, "/")
  eventually(fetch(url))
  url
}

# Returns functions that act on the page at `url`.
local_browser <- function(url, frame = parent.frame()) {
  port <- httpuv::randomPort()
  home <- withr::local_tempdir(.local_envir = frame)
  driver <- processx::process$new(
    "chromedriver", paste0("--port=", port),
    env = c("current", HOME = home, TMPDIR = home), cleanup_tree = TRUE
  )
  withr::defer(driver$kill_tree(), frame)
  base <- paste0("http://127.0.0.1:", port)
  command <- function(path, ...) {
    text <- rawToChar(fetch(paste0(base, path), ...))
    jsonlite::fromJSON(`Encoding<-`(text, "UTF-8"))$value
  }
  eventually(command("/status")$ready)
  flags <- c(
    "headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
    "disable-component-update", "disable-sync", "disable-dev-shm-usage", "window-size=1400,1000",
    paste0("user-data-dir=", file.path(home, "profile")),
    if (Sys.info()[["effective_user"]] == "root") "no-sandbox"
  )
  session <- command("/session", "POST", list(capabilities = list(alwaysMatch = list(
    "goog:chromeOptions" = list(binary = find_chromium(), args = paste0("--", flags))
  ))))
  base <- paste0(base, "/session/", session$sessionId)
  withr::defer(try(command("", "DELETE"), silent = TRUE), frame)
  command("/url", "POST", list(url = url))
  script <- function(code, ..., mode = "sync") {
    command(paste0("/execute/", mode), "POST", list(script = code, args = list(...)))
  }
  act <- function(selector, action, body) {
    element <- command("/element", "POST", list(using = "css selector", value = selector))
    command(paste0("/element/", element[[1]], action), "POST", body)
  }
  devtools <- function(name, ...) {
    command("/goog/cdp/execute", "POST", list(cmd = name, params = list(...)))
  }
  # A headless window cannot be made as narrow as a phone, but its page can.
  resize <- function(width, height = 900) {
    devtools(
      "Emulation.setDeviceMetricsOverride",
      width = width, height = height, deviceScaleFactor = 1, mobile = FALSE
    )
  }
  resize(1400)
  element <- "const element = document.querySelector(arguments[0]);"
  list(
    script = script, resize = resize,
    text = function(selector) script(paste(element, "return element.textContent"), selector),
    value = function(selector) as.numeric(script(paste(element, "return element.value"), selector)),
    set = function(selector, value) {
      eventually(script(paste(
        element, "element.value = arguments[1];", "for (const type of ['input', 'change'])",
        "element.dispatchEvent(new Event(type, {bubbles: true}));", "return true;"
      ), selector, value))
    },
    click = function(selector) {
      eventually(is.null(act(selector, "/click", rlang::set_names(list()))))
    },
    type = function(selector, text) act(selector, "/value", list(text = text)),
    download = function(selector) fetch(script(paste(element, "return element.href"), selector)),
    screenshot = function(file) {
      size <- script("return [innerWidth, document.documentElement.scrollHeight]")
      clip <- list(x = 0, y = 0, width = size[1], height = size[2], scale = 1)
      picture <- devtools("Page.captureScreenshot", captureBeyondViewport = TRUE, clip = clip)
      writeBin(jsonlite::base64_dec(picture$data), file)
    }
  )
}

# The selector of a control's number box, or of its slider.
control <- function(name, type = "number") {
  sprintf(".control[data-name='%s'] input[type=%s]", name, type)
}

view_names <- c("this_candidate", "side_by_side", "across_models", "trade_off", "rule_shape")

# Opens a view, and waits until it is drawn.
open_view <- function(page, view) {
  page$click(sprintf("#view a[data-value=%s]", view))
  is_drawn <- "const view = document.getElementById(arguments[0]);
    return view.firstElementChild?.offsetHeight > 0 &&
      !$('html').hasClass('shiny-busy') && !view.textContent.includes('Finding the line')"
  for (i in 1:2) {
    Sys.sleep(0.1)
    eventually(page$script(is_drawn, view))
  }
}
